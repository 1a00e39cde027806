-- The household survey that was loaded: one row, or none.
CREATE TABLE core.survey (
    file VARCHAR NOT NULL,      -- The decile table, folder or file that was read
    source VARCHAR NOT NULL,    -- The survey's name
    ranking VARCHAR NOT NULL,   -- How its households were grouped
    welfare VARCHAR,            -- What core.survey_measures measures; null without microdata
    poverty_line DOUBLE,        -- The line of those measures
    notes VARCHAR               -- What the reader repaired or left out, and warnings
)
