-- The accounts of the national SAM, as the project declares them.
CREATE TABLE core.accounts (
    position INTEGER NOT NULL,  -- Its place in a printed SAM
    code VARCHAR NOT NULL,      -- The account's code
    kind VARCHAR NOT NULL,      -- activity, commodity, factor, household and so on
    role VARCHAR,               -- What sort of factor, tax or margin it is
    label VARCHAR,              -- Its name
    label_fa VARCHAR,           -- Its name in Persian
    area VARCHAR,               -- urban or rural, for a household
    decile INTEGER              -- 1 is the poorest, for a household
)
