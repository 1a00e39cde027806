-- What each run does to each surveyed household or cell. Join core.records on id.
CREATE TABLE results.records (
    model VARCHAR NOT NULL,     -- The model
    scenario VARCHAR NOT NULL,  -- The scenario
    closure VARCHAR,            -- The name of the closure
    id VARCHAR NOT NULL,        -- The household or the cell
    ev_pct DOUBLE               -- Its equivalent variation, in percent of its base consumption
)
