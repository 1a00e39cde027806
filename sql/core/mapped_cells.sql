-- The source's cells mapped to accounts on both axes, still in the source's unit.
-- Taxes on products used as inputs become activity taxes. Those on final use are spread over the
-- buyer's purchases, and each commodity then pays its part as a sales or export tax.
--   receiver: The account that receives
--   payer: The account that pays
--   step: The rule that put the figure here
--   row_code: The source's row
--   column_code: The source's column
--   source_value: The figure as published
--   share: The part of it that comes to this cell
--   file: The file that holds the figure
--   place: Its sheet and cell, or its line
WITH joined AS (
    SELECT cell.*, r.role AS row_role, c.role AS column_role,
        r.account AS row_account, c.account AS column_account, r.share * c.share AS share
    FROM raw.cells AS cell
    JOIN core.concordance AS r ON r.axis = 'row' AND r.code = cell.row_code
    JOIN core.concordance AS c ON c.axis = 'column' AND c.code = cell.column_code
),

taxes AS (
    SELECT role, arg_min(code, position) AS code FROM core.accounts WHERE kind = 'tax' GROUP BY role
),

purchases AS (
    SELECT column_code, row_account AS commodity,
        sum(value * share) / sum(sum(value * share)) OVER (PARTITION BY column_code) AS share
    FROM joined
    WHERE row_role = 'sector' AND column_role = 'final_demand' AND value > 0
    GROUP BY column_code, row_account
),

final_taxes AS (
    SELECT joined.* REPLACE (joined.share * purchases.share AS share), commodity, taxes.code AS tax
    FROM joined
    JOIN purchases USING (column_code)
    JOIN core.accounts AS buyer ON buyer.code = column_account
    JOIN taxes ON taxes.role = if(buyer.kind = 'world', 'export', 'sales')
    WHERE row_role = 'product_tax'
),

-- A sector's output is its published total or, without one, the sum of its column.
outputs AS (
    SELECT column_code, min(cell.file) AS file,
        min(row_code) FILTER (r.role = 'total') AS row_code,
        coalesce(min(value) FILTER (r.role = 'total'), sum(value * r.share)) AS value,
        coalesce(min(cell.place) FILTER (r.role = 'total'), 'sum of column ' || column_code) AS place
    FROM raw.cells AS cell
    JOIN core.concordance AS r ON r.axis = 'row' AND r.code = row_code
    GROUP BY column_code
)

SELECT row_account AS receiver, column_account AS payer, 'source' AS step,
    row_code, column_code, value AS source_value, share, file, place
FROM joined
WHERE row_role = 'account'
    OR (row_role = 'sector' AND column_role IN ('sector', 'final_demand'))
    OR (row_role = 'value_added' AND column_role = 'sector')

UNION ALL
SELECT column_account, row_account, 'source',
    row_code, column_code, value, if(column_role = 'imports', share, -share), file, place
FROM joined
WHERE row_role = 'sector' AND column_role IN ('imports', 'negative_imports')

UNION ALL
SELECT c.account, r.account, 'output',
    row_code, column_code, value, c.share, outputs.file, outputs.place
FROM outputs
JOIN core.concordance AS c ON c.axis = 'column' AND c.code = column_code AND c.role = 'sector'
JOIN core.concordance AS r ON r.axis = 'row' AND r.code = c.code AND r.place = c.place

UNION ALL
SELECT taxes.code, column_account, 'tax on inputs', row_code, column_code, value, share, file, place
FROM joined
JOIN taxes ON taxes.role = 'activity'
WHERE row_role = 'product_tax' AND column_role = 'sector'

UNION ALL
SELECT commodity, column_account, 'tax on final use', row_code, column_code, value, share, file, place
FROM final_taxes

UNION ALL
SELECT tax, commodity, 'tax collected', row_code, column_code, value, share, file, place
FROM final_taxes

ORDER BY ALL
