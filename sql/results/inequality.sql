-- Inequality before and after each run's shocks.
CREATE TABLE results.inequality (
    model VARCHAR NOT NULL,     -- The model, such as standard
    scenario VARCHAR NOT NULL,  -- The scenario; adhoc for shocks given on the command line
    closure VARCHAR,            -- The name of the closure
    period INTEGER,             -- The period; null in a static model
    area VARCHAR NOT NULL,      -- urban, rural or all
    measure VARCHAR NOT NULL,   -- gini (of real consumption per person), gini_income and so on
    base DOUBLE,                -- The value with no shock
    value DOUBLE                -- The value in the scenario
)
