-- The survey's Lorenz curves. Empty without microdata.
CREATE TABLE core.lorenz_curves (
    area VARCHAR NOT NULL,        -- all, urban or rural
    percentile INTEGER NOT NULL,  -- The poorest so many per cent of persons, 0 to 100
    share DOUBLE NOT NULL         -- Their share of the welfare that core.survey names
)
