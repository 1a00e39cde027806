-- The survey's households. Empty if the project has only a decile table.
CREATE TABLE core.households (
    id VARCHAR NOT NULL,                -- The survey's own key
    household VARCHAR NOT NULL,         -- The account of its group, as in core.groups
    area VARCHAR,                       -- urban or rural
    decile INTEGER,                     -- Its group's rank
    weight DOUBLE NOT NULL,             -- How many households it stands for
    persons DOUBLE NOT NULL,            -- Its members
    children DOUBLE,                    -- Its members under 14
    gross_expenditure DOUBLE NOT NULL,  -- Yearly spending, in the survey's money
    net_expenditure DOUBLE NOT NULL,    -- The same less second-hand sales
    income DOUBLE,                      -- Yearly net income, with income in kind
    welfare DOUBLE NOT NULL,            -- The ranking variable on the equivalence scale
    cluster VARCHAR,                    -- Its sampling unit, if a flat file names one
    province VARCHAR,                   -- The Statistical Centre's code; this and the rest are from HEIS
    head_male BOOLEAN,                  -- Whether the head is a man
    head_age INTEGER,                   -- The head's age
    head_literate BOOLEAN,              -- Whether the head can read
    head_studying BOOLEAN,              -- Whether the head is studying
    head_activity VARCHAR,              -- employed, unemployed, income_without_work, student, homemaker or other
    head_married BOOLEAN                -- Whether the head is married
)
