-- The national SAM before balancing. A stock change beyond the project's limit is taken for a
-- statistical discrepancy: it gets a large error and a bound, so balancing spreads the excess.
--   receiver: The account that receives
--   payer: The account that pays
--   value: The sum of the cell's rows in sam.prior_parts
--   error: Its own standard error; null takes the project's
--   at_least: Its lower bound in balancing
--   at_most: Its upper bound in balancing
WITH cells AS (
    SELECT receiver, payer, sum(value) AS value,
        if(count(error) = count(*), sqrt(sum(error ^ 2)), NULL) AS error
    FROM sam.prior_parts
    GROUP BY receiver, payer
    -- Parts that cancel leave only a rounding error.
    HAVING abs(sum(value)) > 1e-13 * sum(abs(value))
),

supply AS (SELECT payer AS commodity, sum(value) AS supply FROM cells GROUP BY payer),

discrepancies AS (
    SELECT receiver, payer, stock_limit * supply AS allowed, stock_error * abs(value) AS error
    FROM cells
    JOIN core.accounts ON code = payer AND kind = 'stocks'
    JOIN supply ON commodity = receiver
    CROSS JOIN core.rules
    WHERE abs(value) > stock_limit * supply
)

SELECT receiver, payer, value, coalesce(discrepancies.error, cells.error) AS error,
    if(value < 0, -allowed, NULL) AS at_least, if(value > 0, allowed, NULL) AS at_most
FROM cells LEFT JOIN discrepancies USING (receiver, payer)
ORDER BY receiver, payer
