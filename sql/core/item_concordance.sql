-- The project's concordance from the survey's spending items to what the SAM's households buy.
CREATE TABLE core.item_concordance (
    item VARCHAR NOT NULL,  -- An item's code, or the start of several; the longest match applies
    code VARCHAR,           -- A sector of the source table, or a commodity; null if not consumption
    share DOUBLE NOT NULL,  -- The part of the item that goes there
    file VARCHAR NOT NULL,  -- The file that says so
    place VARCHAR           -- The line that says so
)
