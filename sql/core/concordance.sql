-- What each row and column of the source is, and the accounts that it goes to.
CREATE TABLE core.concordance (
    source VARCHAR,         -- The table that has the line; null if every table has it
    axis VARCHAR NOT NULL,  -- row or column
    code VARCHAR NOT NULL,  -- The source's code
    role VARCHAR NOT NULL,  -- sector, value_added, final_demand and so on; account in a SAM
    account VARCHAR,        -- The account that it goes to; null if it has none of its own
    share DOUBLE NOT NULL,  -- The part of it that goes there
    sign INTEGER NOT NULL,  -- -1 if the table prints the line with the opposite sign
    label VARCHAR,          -- The name of the row or column
    label_fa VARCHAR,       -- Its name in Persian
    file VARCHAR NOT NULL,  -- The file that says so
    place VARCHAR           -- The line that says so
)
