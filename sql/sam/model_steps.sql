-- The cells that a model sees otherwise than sam.cells has them, and why. sam.cells is unchanged.
CREATE TABLE sam.model_steps (
    position INTEGER NOT NULL,  -- The order in which the changes are made
    step VARCHAR NOT NULL,      -- The rule, such as split_margin or net_re_exports
    receiver VARCHAR NOT NULL,  -- The cell's row; a step may add accounts, such as trc.export
    payer VARCHAR NOT NULL,     -- The cell's column
    before DOUBLE NOT NULL,     -- The cell before the step
    after DOUBLE NOT NULL,      -- The cell after it
    reason VARCHAR NOT NULL     -- Why, in words
)
