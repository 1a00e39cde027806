-- Whether each draw of a sweep was solved under each closure, and if not, why.
CREATE TABLE results.sweep_draws (
    model VARCHAR NOT NULL,    -- The model, such as standard
    sweep VARCHAR NOT NULL,    -- The sweep's name
    closure VARCHAR NOT NULL,  -- The name of the closure
    draw INTEGER NOT NULL,     -- The draw, from 1
    failed_at VARCHAR,         -- sam, calibration or equilibrium; null if it was solved
    message VARCHAR            -- Why it failed; or, if it was solved, any notes on the result
)
