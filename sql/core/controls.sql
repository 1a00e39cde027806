-- What the project says is known about sums and ratios of the national SAM's cells.
CREATE TABLE core.controls (
    name VARCHAR NOT NULL,     -- The control's name
    cells VARCHAR NOT NULL,    -- The cells that are summed, as written: receivers <- payers
    per VARCHAR,               -- The cells of the denominator, if the control is a ratio
    value DOUBLE,              -- The known value; null if there are only limits
    error DOUBLE NOT NULL,     -- The standard error, as a share of the value; 0 if it is exact
    rounding DOUBLE NOT NULL,  -- By how much an exact value may be missed
    at_least DOUBLE,           -- The lowest value allowed
    at_most DOUBLE,            -- The highest value allowed
    source VARCHAR,            -- Who published the figure, or why it is assumed
    file VARCHAR NOT NULL,     -- The file that states the control
    place VARCHAR NOT NULL     -- Its line or key in that file
)
