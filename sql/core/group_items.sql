-- What each group of households spends and receives, by the survey.
CREATE TABLE core.group_items (
    household VARCHAR NOT NULL,  -- The group's account
    measure VARCHAR NOT NULL,    -- spending, income, sales (second-hand) or tax (already taken from income)
    item VARCHAR NOT NULL,       -- The good, or the source of income
    value DOUBLE NOT NULL,       -- The group's weighted yearly total, in the survey's money
    file VARCHAR NOT NULL,       -- Where it was read
    place VARCHAR                -- The row of a decile table; null for a sum over households
)
