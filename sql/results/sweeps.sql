-- Each stored sweep: a scenario that was solved many times, for other parameters or other SAMs.
CREATE TABLE results.sweeps (
    model VARCHAR NOT NULL,      -- The model, such as standard
    sweep VARCHAR NOT NULL,      -- The sweep's name
    scenario VARCHAR NOT NULL,   -- The scenario that it solves
    shocks VARCHAR,              -- That scenario's shocks, as NAME=+10%, joined by commas
    draws INTEGER NOT NULL,      -- How many draws were tried, each under every closure
    seed BIGINT,                 -- The seed; null for a grid with nothing random
    level DOUBLE NOT NULL,       -- The share of solved draws inside an interval; 1 for such a grid
    sam_errors DOUBLE NOT NULL,  -- The noise on the SAM's sources, in their standard errors
    sam_hash VARCHAR             -- meta.build's at the time; if they differ now, the sweep is stale
)
