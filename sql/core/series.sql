-- The yearly series that the macro models run on, one row a figure.
CREATE TABLE core.series (
    series VARCHAR NOT NULL,  -- The series' name, such as cpi
    year INTEGER NOT NULL,    -- The year, in the project's own calendar
    value DOUBLE NOT NULL,    -- The figure
    unit VARCHAR,             -- Its unit, if the project gives its sources
    basis VARCHAR,            -- published, derived, spliced, proxy, interpolated or assumed
    source VARCHAR,           -- Who published it, and what was done to it
    file VARCHAR NOT NULL,    -- The file that holds it
    place VARCHAR NOT NULL    -- Its cell
)
