-- Each stored run of a model: what was asked, and how exactly it was solved.
CREATE TABLE results.runs (
    model VARCHAR NOT NULL,     -- The model, such as standard
    scenario VARCHAR NOT NULL,  -- The scenario; adhoc for shocks given on the command line
    closure VARCHAR,            -- The name of the closure
    numeraire VARCHAR,          -- The price that is held fixed, such as CPI
    anchor VARCHAR,             -- The closure's choice of numeraire
    external VARCHAR,           -- Whether the exchange rate or foreign saving adjusts
    government VARCHAR,         -- Whether government saving or direct tax rates adjust
    investment VARCHAR,         -- How saving and investment are made equal
    capital VARCHAR,            -- Whether capital and land move between activities
    labour VARCHAR,             -- Whether wages or employment adjust
    factors VARCHAR,            -- The factors with a rule of their own, as factor.CODE=RULE
    shocks VARCHAR,             -- The shocks, as NAME=+10%, joined by commas
    iterations INTEGER,         -- The solver's steps
    benchmark_residual DOUBLE,  -- How far the model with no shock is from the SAM, as a share
    walras_residual DOUBLE,     -- Saving less investment, as a share of absorption
    sam_gap DOUBLE,             -- The new SAM's largest imbalance, as a share of its account
    notes VARCHAR,              -- What a reader must know before using the result
    sam_hash VARCHAR            -- meta.build's at the time; if they differ now, the run is stale
)
