-- The cash transfer of each run that solves for one, for every household account.
CREATE TABLE results.compensation (
    model VARCHAR NOT NULL,      -- The model
    scenario VARCHAR NOT NULL,   -- The scenario
    closure VARCHAR,             -- The name of the closure
    household VARCHAR NOT NULL,  -- The household account
    area VARCHAR,                -- urban or rural
    decile INTEGER,              -- 1 is the poorest
    held BOOLEAN NOT NULL,       -- Whether its welfare is among that which the transfer holds
    persons DOUBLE,              -- Its people; 1 if the project gives no sizes
    per_person DOUBLE,           -- What each gets in the SAM's period, in its unit at base prices; negative for a levy
    cost DOUBLE,                 -- What they get together
    ev_pct_without DOUBLE,       -- Its equivalent variation with no transfer, in percent of base consumption
    ev_pct DOUBLE                -- The same with the transfer
)
