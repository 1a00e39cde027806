-- The symmetric input-output tables that 'samkit symmetric' has made since the last build.
CREATE TABLE analysis.symmetric (
    model VARCHAR NOT NULL,           -- A or B (product by product), C or D (industry by industry)
    part VARCHAR NOT NULL,            -- intermediate, primary, final, or supply (negative: imports, taxes, margins)
    row_account VARCHAR NOT NULL,     -- The sector that sells, or the primary input
    column_account VARCHAR NOT NULL,  -- The sector that buys, or the final user or other supplier
    value DOUBLE NOT NULL             -- The flow, in the SAM's unit
)
