-- The growth incidence curve: the mean welfare of each hundredth of the people.
CREATE TABLE results.incidence (
    model VARCHAR NOT NULL,       -- The model
    scenario VARCHAR NOT NULL,    -- The scenario
    closure VARCHAR,              -- The name of the closure
    area VARCHAR NOT NULL,        -- urban, rural or all
    percentile INTEGER NOT NULL,  -- From 1, the poorest, to 100
    base DOUBLE,                  -- The mean with no shock, in the survey's money
    value DOUBLE,                 -- The mean in the scenario, with people ranked anew
    same_people DOUBLE            -- The mean in the scenario of those who were in this hundredth before
)
