-- What each row and column of the source table is, and the accounts that it goes to.
CREATE TABLE core.concordance (
    axis VARCHAR NOT NULL,  -- row or column
    code VARCHAR NOT NULL,  -- The source's code
    role VARCHAR NOT NULL,  -- sector, value_added, final_demand and so on; account in a SAM
    account VARCHAR,        -- The account that it goes to; null for totals and product taxes
    share DOUBLE NOT NULL,  -- The part of it that goes there
    label VARCHAR,          -- The name of the row or column
    label_fa VARCHAR,       -- Its name in Persian
    file VARCHAR NOT NULL,  -- The file that says so
    place VARCHAR           -- The line that says so
)
