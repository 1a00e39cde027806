-- The result of every expectation that a gate ran.
CREATE TABLE quality.checks (
    gate VARCHAR NOT NULL,           -- The gate: the name of its suite
    position INTEGER NOT NULL,       -- The expectation's place in the suite
    expectation VARCHAR NOT NULL,    -- Its type in Great Expectations
    description VARCHAR NOT NULL,    -- What it expects, in words
    checked_table VARCHAR NOT NULL,  -- The table that it ran on
    success BOOLEAN NOT NULL,        -- Whether it held
    checked_rows INTEGER NOT NULL,   -- How many rows it looked at
    failing_rows INTEGER NOT NULL    -- How many rows quality.failures holds for it
)
