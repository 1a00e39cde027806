-- Why each cell moved from sam.prior to sam.national. A cell's parts add up to its change.
CREATE TABLE sam.balancing_parts (
    receiver VARCHAR NOT NULL,  -- The account that receives (the row)
    payer VARCHAR NOT NULL,     -- The account that pays (the column)
    cause VARCHAR NOT NULL,     -- A control's name, 'balance of X', 'total of X' or 'bounds'
    value DOUBLE NOT NULL       -- The part of the change that this cause accounts for
)
