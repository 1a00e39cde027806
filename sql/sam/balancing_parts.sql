-- Why each cell moved from sam.prior to sam.national. A cell's parts add up to its change.
-- A part is the effect on the cell of one thing that the prior missed: a control, the known totals,
-- the cells' bounds, or the accounts' balance. 'other' gathers the parts below 0.1% of the cell's.
CREATE TABLE sam.balancing_parts (
    receiver VARCHAR NOT NULL,  -- The account that receives (the row)
    payer VARCHAR NOT NULL,     -- The account that pays (the column)
    cause VARCHAR NOT NULL,     -- A control's name, or balance, totals, bounds, unknown or other
    value DOUBLE NOT NULL       -- The part of the change that this cause accounts for
)
