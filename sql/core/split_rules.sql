-- The project's settings for the household split: one row, or none if it has no split.
CREATE TABLE core.split_rules (
    account VARCHAR NOT NULL,           -- The national account that is split
    consumption_from VARCHAR NOT NULL,  -- survey, or table if the source has a column a group
    survey_unit DOUBLE NOT NULL,        -- One unit of the survey's money, in the SAM's unit
    least_coverage DOUBLE NOT NULL,     -- Below this, a commodity is split like all consumption
    saving_profile DOUBLE[]             -- The assumed saving rates by decile, up to a common factor
)
