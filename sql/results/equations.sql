-- Each equation behind a run of the macro-micro model: whether the data support it, and its fit.
CREATE TABLE results.equations (
    model VARCHAR NOT NULL,     -- The model: macromicro
    scenario VARCHAR NOT NULL,  -- The scenario; each run keeps the estimates that it used
    closure VARCHAR,            -- Null, since the model has no closures
    equation VARCHAR NOT NULL,  -- The variable explained, or households
    status VARCHAR NOT NULL,    -- estimated, identity; or with no estimates too_few_years, unidentified, collinear
    first_year INTEGER,         -- The first year that has all its figures
    last_year INTEGER,          -- The last
    years INTEGER,              -- How many such years there are
    years_needed INTEGER,       -- How many it would need, if it has too few
    households INTEGER,         -- The sample of the household equation
    r_squared DOUBLE,           -- The share of variance explained
    autocorrelation DOUBLE,     -- Of each residual with the next
    sargan_p DOUBLE,            -- The p-value of the test that the spare instruments are valid
    simulated_from INTEGER,     -- The first year of the dynamic simulation of history
    theil_u1 DOUBLE,            -- Theil's U of that simulation's levels, from 0 (exact) to 1
    theil_u2 DOUBLE,            -- The same of its yearly changes; above 1, no change is a better guess
    largest_root DOUBLE         -- Of the whole macro model; above 1, disturbances grow
)
