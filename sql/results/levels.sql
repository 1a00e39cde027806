-- Every variable of every run, before and after its shocks.
CREATE TABLE results.levels (
    model VARCHAR NOT NULL,     -- The model, such as standard
    scenario VARCHAR NOT NULL,  -- The scenario; adhoc for shocks given on the command line
    closure VARCHAR,            -- The name of the closure
    period INTEGER,             -- The period; null in a static model
    variable VARCHAR NOT NULL,  -- The symbol, such as EXR or PQ
    index1 VARCHAR,             -- Its first account, if any
    index2 VARCHAR,             -- Its second
    index3 VARCHAR,             -- Its third
    base DOUBLE,                -- The value with no shock
    value DOUBLE                -- The value in the scenario
)
