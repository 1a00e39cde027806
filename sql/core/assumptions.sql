-- Flows that the source table lacks, as the project declares them.
CREATE TABLE core.assumptions (
    position INTEGER NOT NULL,  -- Its place in the file; a share is of the cells before it
    receiver VARCHAR NOT NULL,  -- The account that receives
    payer VARCHAR NOT NULL,     -- The account that pays
    value DOUBLE NOT NULL,      -- An amount, or a share of the cells in per
    per VARCHAR,                -- The sum of cells that the value is a share of
    base DOUBLE NOT NULL,       -- That sum; 1 for an amount
    error DOUBLE,               -- Its standard error, as a share of itself
    basis VARCHAR,              -- published, derived, assumed or residual
    source VARCHAR,             -- Its source or its reason
    file VARCHAR NOT NULL,      -- The file that declares it
    place VARCHAR               -- The line that declares it
)
