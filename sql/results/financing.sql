-- What pays for each cash transfer: changes from the same run without it, which add up to its cost.
CREATE TABLE results.financing (
    model VARCHAR NOT NULL,     -- The model
    scenario VARCHAR NOT NULL,  -- The scenario
    closure VARCHAR,            -- The name of the closure
    source VARCHAR NOT NULL,    -- direct_taxes, other_revenue, other_spending, private_saving, foreign_saving or investment
    value DOUBLE,               -- Its part, in the SAM's unit at base prices: a rise in revenue or saving, or a cut in spending
    gdp_pct DOUBLE              -- The same in percent of base GDP
)
