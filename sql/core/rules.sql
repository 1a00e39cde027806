-- The project's settings that the SQL files apply: one row. A null turns a rule off.
CREATE TABLE core.rules (
    rounding DOUBLE NOT NULL,            -- How far a published total may be from its parts' sum
    scale DOUBLE NOT NULL,               -- The factor from the source's unit and year to the SAM's
    surplus_floor DOUBLE,                -- The share of output given to a surplus of zero or less
    negative_consumption_to_stocks BOOLEAN,  -- Whether negative household cells move to stocks
    stock_limit DOUBLE,                  -- The largest believable stock change, as a share of supply
    stock_error DOUBLE                   -- The standard error of a larger one, as a share of itself
)
