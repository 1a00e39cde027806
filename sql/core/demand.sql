-- The parameters of each household group's linear expenditure system.
CREATE TABLE core.demand (
    household VARCHAR NOT NULL,              -- The group's account
    commodity VARCHAR NOT NULL,              -- A commodity that households buy
    expenditure_elasticity DOUBLE NOT NULL,  -- From the Engel curve, scaled to Engel aggregation
    frisch DOUBLE NOT NULL,                  -- The group's Frisch parameter
    basis VARCHAR NOT NULL                   -- What the curve was fitted to: households or group means; else assumed
)
