-- The rates, the rent and the assumptions of each run with two exchange rates.
CREATE TABLE results.two_rates (
    model VARCHAR NOT NULL,     -- The model
    scenario VARCHAR NOT NULL,  -- The scenario
    closure VARCHAR,            -- The name of the closure
    item VARCHAR NOT NULL,      -- market_rate, official_rate, premium, rent, subsidy, surrender, cost, import_share, export_share or passed_on
    account VARCHAR,            -- Who gets this part of the rent, or the commodity of a share
    base DOUBLE,                -- The value with no shock; the market rate is 1, and amounts are in the SAM's unit
    value DOUBLE,               -- The value in the scenario; rates and amounts are over the rise in the CPI
    source VARCHAR              -- On the premium's row, the project's source or reason for these assumptions
)
