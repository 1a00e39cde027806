-- Each national household cell, saving aside, beside the evidence that splits it.
--   receiver: The account that receives, in the national SAM
--   payer: The account that pays, in the national SAM
--   consumption: Whether the cell is a purchase
--   national: The cell's value
--   observed: The sum over groups of the items that split it
--   coverage: observed / national; far from 1 where the items are only a key for the cell
--   basis: survey, table, or all consumption where too little of a commodity is observed
WITH observed AS (
    SELECT receiver, payer, min(basis) AS basis, sum(greatest(value, 0)) AS observed
    FROM core.group_flows GROUP BY ALL
),

cells AS (
    SELECT receiver, payer, kind IN ('commodity', 'activity') AS consumption, value AS national,
        coalesce(observed, 0) AS observed, coalesce(observed, 0) / abs(value) AS coverage, basis
    FROM sam.national
    JOIN core.split_rules ON account IN (receiver, payer)
    JOIN core.accounts ON code = receiver AND kind <> 'capital'
    LEFT JOIN observed USING (receiver, payer)
)

SELECT cells.* REPLACE (
    if(consumption AND coverage <= least_coverage, 'all consumption', basis) AS basis
)
FROM cells, core.split_rules
ORDER BY receiver, payer
