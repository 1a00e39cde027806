-- The headline figures of each solved draw of a sweep.
CREATE TABLE results.sweep_figures (
    model VARCHAR NOT NULL,      -- The model, such as standard
    sweep VARCHAR NOT NULL,      -- The sweep's name
    closure VARCHAR NOT NULL,    -- The name of the closure
    draw INTEGER NOT NULL,       -- The draw, from 1; 0 is the project's own SAM and parameters
    position INTEGER NOT NULL,   -- The indicator's place in a printed table
    indicator VARCHAR NOT NULL,  -- What changes, as in results.headline
    area VARCHAR NOT NULL,       -- urban, rural or all
    value DOUBLE                 -- The change, in percent
)
