-- The papers that the report sets this project's results beside: at most one for each model.
CREATE TABLE core.papers (
    model VARCHAR NOT NULL,     -- The model that the paper's results are compared with
    citation VARCHAR NOT NULL,  -- Its authors and year
    remarks VARCHAR[]           -- What the project says about why the results differ
)
