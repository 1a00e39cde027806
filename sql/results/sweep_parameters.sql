-- The parameters that each sweep varies. Their ranges are assumptions.
CREATE TABLE results.sweep_parameters (
    model VARCHAR NOT NULL,         -- The model, such as standard
    sweep VARCHAR NOT NULL,         -- The sweep's name
    position INTEGER NOT NULL,      -- The parameter's place among those varied, from 1
    parameter VARCHAR NOT NULL,     -- An elasticity, or saving_gradient
    accounts VARCHAR[],             -- The accounts that it reaches; null for all
    distribution VARCHAR NOT NULL,  -- grid, uniform, log_uniform or triangular
    amounts DOUBLE[] NOT NULL,      -- The grid's values, or the two ends of the range
    relative BOOLEAN NOT NULL,      -- Whether an amount multiplies the project's value or replaces it
    independent BOOLEAN NOT NULL    -- Whether each account has a draw of its own
)
