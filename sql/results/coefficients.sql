-- The estimated coefficients behind each run of the macro-micro model.
CREATE TABLE results.coefficients (
    model VARCHAR NOT NULL,     -- The model: macromicro
    scenario VARCHAR NOT NULL,  -- The scenario; each run keeps the estimates that it used
    closure VARCHAR,            -- Null, since the model has no closures
    equation VARCHAR NOT NULL,  -- The variable explained, or households
    term VARCHAR NOT NULL,      -- The formula that the coefficient multiplies, or constant
    estimate DOUBLE NOT NULL,   -- By two-stage least squares; for households, weighted least squares
    standard_error DOUBLE,      -- The classical one; for households, clustered by year
    jackknife_error DOUBLE,     -- For households, from leaving out one year at a time
    expected_sign VARCHAR,      -- + or -, if theory expects one
    first_stage_f DOUBLE        -- For an instrumented term, the Sanderson-Windmeijer F; under 10 is weak
)
