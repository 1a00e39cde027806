-- Inequality and poverty among the survey's persons. Empty without microdata.
CREATE TABLE core.survey_measures (
    area VARCHAR NOT NULL,     -- all, urban or rural
    measure VARCHAR NOT NULL,  -- Such as gini, theil_between or poverty_gap
    value DOUBLE,              -- Its value, for the welfare that core.survey names
    standard_error DOUBLE,     -- By the bootstrap
    sample INTEGER NOT NULL    -- How many sampled households it rests on
)
