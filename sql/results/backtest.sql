-- The last survey year, as the household equation predicts it when it is estimated without it.
CREATE TABLE results.backtest (
    model VARCHAR NOT NULL,     -- The model: macromicro
    scenario VARCHAR NOT NULL,  -- The scenario; each run keeps the estimates that it used
    closure VARCHAR,            -- Null, since the model has no closures
    year INTEGER NOT NULL,      -- The year predicted
    twentieth INTEGER,          -- 1 is the poorest twentieth of people; null on the row of the Gini
    actual DOUBLE NOT NULL,     -- Mean spending per person, in the survey's money, or the Gini
    predicted DOUBLE NOT NULL,  -- The same, predicted from the households of the survey before
    previous DOUBLE NOT NULL    -- The same in that earlier survey
)
