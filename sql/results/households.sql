-- What each run does to each household account.
CREATE TABLE results.households (
    model VARCHAR NOT NULL,     -- The model, such as standard
    scenario VARCHAR NOT NULL,  -- The scenario; adhoc for shocks given on the command line
    closure VARCHAR,            -- The name of the closure
    period INTEGER,             -- The period; null in a static model
    household VARCHAR NOT NULL, -- The account
    area VARCHAR,               -- urban or rural
    decile INTEGER,             -- 1 is the poorest
    real_consumption_pct DOUBLE,  -- The change in consumption at base prices, in percent
    ev_pct DOUBLE,              -- The equivalent variation, in percent of base consumption
    cv_pct DOUBLE               -- The compensating variation, likewise; negative for a loss
)
