-- How each cell of the national SAM came about. A cell's rows add up to its value.
--   receiver: The account that receives
--   payer: The account that pays
--   position: The step's place in the cell's chain
--   stage: source, unit, repair, assumption, balancing or split
--   step: What was done
--   detail: The source's row and column, the reason, the control or the survey item
--   source_value: The figure as published or declared
--   share: The share or factor applied to it
--   value: What the step adds to the cell
--   file: The file that holds the figure
--   place: Its sheet and cell, or its line
WITH parts AS (
    SELECT *, step IN (SELECT step FROM core.repairs) AS repair FROM sam.prior_parts
),

steps AS (
    SELECT receiver, payer, if(repair, 'repair', 'source') AS stage, step,
        'row ' || row_code || ', column ' || column_code AS detail,
        source_value, share, source_value * share AS value, file, place
    FROM parts WHERE step <> 'assumption'

    UNION ALL
    SELECT receiver, payer, 'unit', 'unit or year change', 'the source is scaled to the SAM',
        sum(source_value * share), scale, sum(source_value * share) * (scale - 1), NULL, NULL
    FROM parts WHERE step <> 'assumption' AND scale <> 1
    GROUP BY receiver, payer, scale

    UNION ALL
    SELECT receiver, payer, 'assumption', coalesce(basis, 'assumed'),
        concat_ws(' ', source, '[a share of ' || per || ']'),
        if(per IS NULL, value, base), if(per IS NULL, 1, value), value * base, file, place
    FROM core.assumptions

    UNION ALL
    SELECT receiver, payer, 'balancing', if(name IS NULL, 'balancing', 'control'),
        CASE WHEN name IS NOT NULL THEN name
            WHEN cause = 'balance' THEN 'the gaps between receipts and payments in the prior'
            WHEN cause = 'bounds' THEN 'the bounds on cells, such as the limit on stock changes'
            WHEN cause = 'totals' THEN 'the known totals of accounts'
            WHEN cause = 'other' THEN 'other, smaller causes'
            ELSE cause END,
        NULL, NULL, parts.value, file, place
    FROM sam.balancing_parts AS parts LEFT JOIN core.controls ON name = cause
)

SELECT receiver, payer,
    (row_number() OVER (
        PARTITION BY receiver, payer
        ORDER BY list_position(['source', 'repair', 'unit', 'assumption', 'balancing'], stage),
            step <> 'source', step DESC, abs(value) DESC, detail, file, place, value
    ))::INTEGER AS position,
    stage, step, detail, source_value, share, value, file, place
FROM steps
ORDER BY receiver, payer, position
