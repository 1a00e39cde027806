-- Cells of similar households, which stand in for the survey's own. Empty with microdata.
CREATE TABLE core.survey_cells (
    id VARCHAR NOT NULL,         -- The cell
    household VARCHAR NOT NULL,  -- The account of its group, as in core.groups
    sample INTEGER NOT NULL,     -- How many of its households were interviewed
    weight DOUBLE NOT NULL,      -- How many households it stands for
    persons DOUBLE NOT NULL,     -- Their mean size
    welfare DOUBLE NOT NULL,     -- The mean of the ranking variable over their members
    welfare_sd DOUBLE NOT NULL   -- Its standard deviation among them
)
