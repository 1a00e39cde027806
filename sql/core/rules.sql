-- The project's settings that the SQL files apply: one row. A null turns a rule off.
CREATE TABLE core.rules (
    rounding DOUBLE DEFAULT 0,           -- How far a published total may be from its parts' sum
    scale DOUBLE NOT NULL,               -- The factor from the source's unit and year to the SAM's
    largest_gap DOUBLE,                  -- How far supply and use may differ, as a share of flows
    surplus_floor DOUBLE,                -- The share of output given to a surplus of zero or less
    negative_consumption_to_stocks BOOLEAN,  -- Whether negative household cells move to stocks
    turn_negative_trade BOOLEAN,         -- Whether negative imports become exports, and the reverse
    stock_limit DOUBLE,                  -- The largest believable stock change, as a share of supply
    stock_error DOUBLE                   -- The standard error of a larger one, as a share of itself
)
