-- The latest price changes of each kind that 'samkit cost-push' has made since the last build.
CREATE TABLE analysis.prices (
    kind VARCHAR NOT NULL,       -- leontief (factor prices are fixed) or sam (they are indexed)
    shocks VARCHAR NOT NULL,     -- The shocks, as given
    account VARCHAR NOT NULL,    -- An activity, commodity, margin, factor or household
    measure VARCHAR NOT NULL,    -- price, or cost_of_living for a household's purchases
    change_pct DOUBLE NOT NULL   -- The change, in per cent
)
