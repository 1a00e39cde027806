-- Changes to what the source holds and a SAM cannot, still in the source's unit. Each repair moves
-- a sum between two cells of one sector, so that its receipts less its payments stay.
--   receiver: The account that receives
--   payer: The account that pays
--   step: The repair
--   row_code: The source's row, if one figure was moved
--   column_code: The source's column, if one figure was moved
--   source_value: The sum moved
--   share: The part of it that comes to this cell; negative where it leaves
--   file: The file that holds the figure, if one figure was moved
--   place: Its sheet and cell, or its line
WITH cells AS (
    SELECT cell.*, r.kind AS receiver_kind, r.role AS receiver_role, p.kind AS payer_kind
    FROM core.mapped_cells AS cell
    JOIN core.accounts AS r ON r.code = receiver
    JOIN core.accounts AS p ON p.code = payer
),

named AS (
    SELECT arg_min(code, position) FILTER (kind = 'stocks') AS stocks,
        arg_min(code, position) FILTER (kind = 'factor' AND role = 'capital') AS capital,
        arg_min(code, position) FILTER (kind = 'tax' AND role = 'activity') AS activity_tax
    FROM core.accounts
),

negative_consumption AS (
    SELECT cells.* FROM cells, core.rules
    WHERE negative_consumption_to_stocks AND step = 'source'
        AND receiver_kind = 'commodity' AND payer_kind = 'household' AND source_value < 0
),

activities AS (
    SELECT payer AS activity, sum(source_value * share) AS output,
        coalesce(sum(source_value * share) FILTER (receiver_role = 'capital'), 0) AS surplus
    FROM cells WHERE payer_kind = 'activity' GROUP BY payer
),

floors AS (
    SELECT activity, surplus_floor * output - surplus AS raised
    FROM activities, core.rules WHERE surplus <= 0 AND surplus_floor IS NOT NULL
),

trade AS (
    SELECT if(payer_kind = 'world', receiver, payer) AS commodity,
        if(payer_kind = 'world', payer, receiver) AS world,
        coalesce(sum(source_value * share) FILTER (payer_kind = 'world'), 0) AS exports,
        coalesce(sum(source_value * share) FILTER (receiver_kind = 'world'), 0) AS imports
    FROM cells, core.rules
    WHERE turn_negative_trade
        AND list_sort([receiver_kind, payer_kind]) = ['commodity', 'world']
    GROUP BY 1, 2
)

SELECT receiver, if(side < 0, payer, stocks) AS payer, 'negative consumption to stocks' AS step,
    row_code, column_code, source_value, side * share AS share, file, place
FROM negative_consumption, named, (VALUES (-1), (1)) AS sides (side)

UNION ALL
SELECT if(side < 0, activity_tax, capital), activity, 'surplus floor',
    NULL, NULL, raised, side, NULL, NULL
FROM floors, named, (VALUES (-1), (1)) AS sides (side)

UNION ALL
SELECT if(side < 0, commodity, world), if(side < 0, world, commodity), 'negative trade turned',
    NULL, NULL, -least(exports, imports), 1, NULL, NULL
FROM trade, (VALUES (-1), (1)) AS sides (side)
WHERE least(exports, imports) < 0

ORDER BY ALL
