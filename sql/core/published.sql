-- The results that those papers print. They are compared with, and never enter a model.
CREATE TABLE core.published (
    model VARCHAR NOT NULL,     -- The model, as in core.papers
    scenario VARCHAR,           -- Our scenario that matches the paper's; null for a parameter
    shocks VARCHAR,             -- The paper's shocks, as in results.runs; other runs are not compared
    closure VARCHAR,            -- Our closure that matches the paper's
    period INTEGER,             -- The period or year, if any
    variable VARCHAR NOT NULL,  -- The symbol, as in results.levels, or the name of a measure
    index1 VARCHAR,             -- An account or an area
    index2 VARCHAR,             -- A second index, if any
    value DOUBLE NOT NULL,      -- The printed figure: for a scenario, a change in percent
    file VARCHAR NOT NULL,      -- The file that holds it
    place VARCHAR NOT NULL      -- Its line
)
