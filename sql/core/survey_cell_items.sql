-- What the mean household of each cell spends and receives. Amounts of zero are left out.
CREATE TABLE core.survey_cell_items (
    id VARCHAR NOT NULL,       -- The cell, as in core.survey_cells
    measure VARCHAR NOT NULL,  -- spending, income or tax
    item VARCHAR NOT NULL,     -- The good, or the source of income
    value DOUBLE NOT NULL      -- The yearly amount, in the survey's money
)
