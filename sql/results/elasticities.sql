-- The elasticities that each run of the standard model used, wherever the SAM gives them an effect.
CREATE TABLE results.elasticities (
    model VARCHAR NOT NULL,      -- The model
    scenario VARCHAR NOT NULL,   -- The scenario
    closure VARCHAR,             -- The name of the closure
    parameter VARCHAR NOT NULL,  -- The elasticity, such as armington
    account VARCHAR,             -- The commodity or activity; null for the Frisch parameter
    household VARCHAR,           -- The household, for a parameter of demand
    value DOUBLE NOT NULL        -- Its value
)
