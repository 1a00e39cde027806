-- Winners and losers within each household account.
CREATE TABLE results.winners (
    model VARCHAR NOT NULL,      -- The model
    scenario VARCHAR NOT NULL,   -- The scenario
    closure VARCHAR,             -- The name of the closure
    household VARCHAR NOT NULL,  -- The household account
    area VARCHAR,                -- urban or rural
    decile INTEGER,              -- 1 is the poorest
    records INTEGER NOT NULL,    -- How many surveyed households or cells it has
    winners DOUBLE,              -- The share of its people whose welfare rises
    losers DOUBLE,               -- The share whose welfare falls
    low_pct DOUBLE,              -- The equivalent variation, in percent, that a tenth of its people are under
    median_pct DOUBLE,           -- That half are under
    high_pct DOUBLE              -- That nine tenths are under
)
