-- The tables that the SAM is built from.
CREATE TABLE raw.tables (
    source VARCHAR NOT NULL,  -- sam, input_output, supply or use
    file VARCHAR NOT NULL,    -- The file that holds it
    total DOUBLE              -- The declared sum of its sectors' block, in the SAM's unit
)
