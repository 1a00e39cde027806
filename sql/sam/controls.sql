-- How the national SAM meets each control of core.controls.
CREATE TABLE sam.controls (
    name VARCHAR NOT NULL,     -- The control's name
    source VARCHAR,            -- Who published the figure, or why it is assumed
    target DOUBLE,             -- The known value; null if there are only limits
    prior DOUBLE NOT NULL,     -- The sum or ratio in sam.prior
    value DOUBLE NOT NULL,     -- The sum or ratio in sam.national
    error DOUBLE NOT NULL,     -- The target's standard error, in its own unit; 0 if it is exact
    rounding DOUBLE NOT NULL,  -- By how much an exact target may be missed
    at_least DOUBLE,           -- The lowest value allowed
    at_most DOUBLE,            -- The highest value allowed
    pull DOUBLE,               -- (value - target) / error: how far a soft control gave way
    moved DOUBLE NOT NULL      -- The cell changes owed to the control, summed without their signs
)
