-- The commodities of each run of the nested model, which may merge those of the SAM.
CREATE TABLE results.sectors (
    model VARCHAR NOT NULL,     -- The model: nested
    scenario VARCHAR NOT NULL,  -- The scenario; adhoc for shocks given on the command line
    closure VARCHAR,            -- The name of the closure
    commodity VARCHAR NOT NULL, -- Its code in results.levels
    activity VARCHAR,           -- The activity that makes most of it
    label VARCHAR,              -- Its name, if it merges accounts of the SAM
    tradable BOOLEAN NOT NULL,  -- False if its trade is held at the base quantities
    booming BOOLEAN NOT NULL    -- Whether the run changes its world export price
)
