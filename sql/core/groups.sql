-- The survey's groups of households. Each becomes a household account of the SAM.
CREATE TABLE core.groups (
    position INTEGER NOT NULL,   -- The group's place in order, from 1
    household VARCHAR NOT NULL,  -- The account's code, such as urban_01
    area VARCHAR,                -- urban or rural; null for a national group
    decile INTEGER,              -- The rank from 1, poorest first; null if groups are not ranked
    label VARCHAR NOT NULL,      -- The name for a reader
    households DOUBLE NOT NULL,  -- How many households the group stands for
    persons DOUBLE NOT NULL,     -- How many people live in them
    sample INTEGER,              -- How many households were interviewed
    spending_error DOUBLE,       -- The bootstrap standard error of mean spending per household
    income_error DOUBLE          -- The same for income
)
