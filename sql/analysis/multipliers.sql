-- The multipliers that 'samkit multipliers' has made since the last build. Zeros are left out.
CREATE TABLE analysis.multipliers (
    kind VARCHAR NOT NULL,        -- leontief (production is endogenous) or sam (incomes are too)
    injection VARCHAR NOT NULL,   -- The endogenous account that gets one more unit from outside
    account VARCHAR NOT NULL,     -- The account whose receipts rise
    endogenous BOOLEAN NOT NULL,  -- If not, the rise is a leakage; an injection's leakages sum to 1
    multiplier DOUBLE NOT NULL,   -- The rise
    transfer DOUBLE,              -- Its part within the injection's block, the unit itself aside
    open_loop DOUBLE,             -- Its part from the first pass through the other blocks
    closed_loop DOUBLE,           -- Its part from all later rounds
    m1 DOUBLE,                    -- The entry of Pyatt and Round's first factor, in M = M3 M2 M1
    m2 DOUBLE,                    -- The entry of the second
    m3 DOUBLE                     -- The entry of the third
)
