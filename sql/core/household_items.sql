-- What each surveyed household spends and receives. Amounts of zero are left out.
CREATE TABLE core.household_items (
    id VARCHAR NOT NULL,       -- The household, as in core.households
    measure VARCHAR NOT NULL,  -- spending, income, sales (second-hand) or tax (already taken from income)
    item VARCHAR NOT NULL,     -- The good, or the source of income
    value DOUBLE NOT NULL      -- The yearly amount, in the survey's money, not weighted
)
