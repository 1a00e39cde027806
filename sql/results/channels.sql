-- Each household account's equivalent variation by cause. The parts add up to results.households.ev_pct.
CREATE TABLE results.channels (
    model VARCHAR NOT NULL,      -- The model
    scenario VARCHAR NOT NULL,   -- The scenario
    closure VARCHAR,             -- The name of the closure
    household VARCHAR NOT NULL,  -- The household account
    area VARCHAR,                -- urban or rural
    decile INTEGER,              -- 1 is the poorest
    channel VARCHAR NOT NULL,    -- prices, wages, capital, transfers, remittances, taxes or saving
    value DOUBLE,                -- The part, in the SAM's unit at base prices
    ev_pct DOUBLE                -- The same in percent of base consumption
)
