-- Inequality and poverty over the people of the surveyed households or cells.
CREATE TABLE results.distribution (
    model VARCHAR NOT NULL,     -- The model
    scenario VARCHAR NOT NULL,  -- The scenario
    closure VARCHAR,            -- The name of the closure
    link VARCHAR NOT NULL,      -- layered or integrated
    basis VARCHAR NOT NULL,     -- households or cells
    area VARCHAR NOT NULL,      -- urban, rural or all
    measure VARCHAR NOT NULL,   -- mean, gini, poverty_line, poverty_rate, poverty_gap or poverty_severity
    base DOUBLE,                -- The value with no shock; amounts are in the survey's money
    value DOUBLE                -- The value in the scenario, at base prices
)
