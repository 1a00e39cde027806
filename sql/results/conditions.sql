-- Each variable of the nested model's complementarity problem, with the condition paired with it.
CREATE TABLE results.conditions (
    model VARCHAR NOT NULL,     -- The model: nested
    scenario VARCHAR NOT NULL,  -- The scenario; adhoc for shocks given on the command line
    closure VARCHAR,            -- The name of the closure
    variable VARCHAR NOT NULL,  -- The symbol, as in results.levels
    index1 VARCHAR,             -- Its first account, if any
    index2 VARCHAR,             -- Its second
    condition VARCHAR NOT NULL, -- zero_profit, market_clearance, income_balance or side_constraint
    value DOUBLE NOT NULL,      -- The variable, as in results.levels
    residual DOUBLE NOT NULL    -- Cost less revenue, supply less demand and so on, as a share; above 0 only where the value is 0
)
