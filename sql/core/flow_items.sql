-- The survey's items that split each household cell other than consumption and saving.
CREATE TABLE core.flow_items (
    receiver VARCHAR NOT NULL,  -- The account that receives, in the national SAM
    payer VARCHAR NOT NULL,     -- The account that pays, in the national SAM
    measure VARCHAR NOT NULL,   -- income, spending or tax
    item VARCHAR,               -- An item, or the start of spending codes; null for all
    error DOUBLE NOT NULL,      -- The standard error of each group's part, as a share of it
    file VARCHAR NOT NULL,      -- The file that says so
    place VARCHAR               -- The line that says so
)
