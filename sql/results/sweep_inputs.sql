-- The parameters of each draw of a sweep.
CREATE TABLE results.sweep_inputs (
    model VARCHAR NOT NULL,      -- The model, such as standard
    sweep VARCHAR NOT NULL,      -- The sweep's name
    draw INTEGER NOT NULL,       -- The draw, from 1
    position INTEGER NOT NULL,   -- The row of results.sweep_parameters
    parameter VARCHAR NOT NULL,  -- An elasticity, or saving_gradient
    account VARCHAR,             -- The account, if each has a draw of its own
    amount DOUBLE NOT NULL       -- A factor on the project's value if relative, else the value
)
