-- The balanced SAM, before households are split. Cells that are zero are left out.
CREATE TABLE sam.national (
    receiver VARCHAR NOT NULL,  -- The account that receives (the row)
    payer VARCHAR NOT NULL,     -- The account that pays (the column)
    value DOUBLE NOT NULL       -- The payment, in the project's unit
)
