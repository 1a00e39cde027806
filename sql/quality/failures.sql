-- The rows that made an expectation fail.
CREATE TABLE quality.failures (
    gate VARCHAR NOT NULL,        -- The gate
    position INTEGER NOT NULL,    -- The expectation's place in the suite
    failing_row VARCHAR NOT NULL  -- The row, as a JSON object
)
