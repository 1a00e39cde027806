-- How well each cell of sam.national is known after balancing. Only the method 'ls' fills it.
-- A cell that is fixed, or held at a bound, is left out.
CREATE TABLE sam.standard_errors (
    receiver VARCHAR NOT NULL,  -- The account that receives (the row)
    payer VARCHAR NOT NULL,     -- The account that pays (the column)
    value DOUBLE NOT NULL       -- The balanced cell's standard error, in the SAM's unit
)
