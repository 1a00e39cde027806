-- How each cell of the finished SAM came about. A cell's rows add up to its value. A household
-- group's cell follows the national cell, then takes that out and puts the group's own part in.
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
WITH split AS (
    SELECT split.*, national.value AS national, national.value * share AS part, coverage.basis,
        if(split.receiver = national_receiver, split.payer, split.receiver) AS household
    FROM sam.split
    JOIN sam.national ON national.receiver = national_receiver AND national.payer = national_payer
    LEFT JOIN sam.coverage
        ON coverage.receiver = national_receiver AND coverage.payer = national_payer
),

split_steps AS (
    SELECT receiver, payer, 1 AS turn, 'national cell' AS step,
        national_receiver || ' <- ' || national_payer || ' gives way to the part of ' || household
            AS detail,
        NULL AS source_value, NULL AS share, -national AS value, NULL AS file, NULL AS place
    FROM split

    UNION ALL
    SELECT split.receiver, split.payer, 2, if(split.basis = 'survey', 'survey item', 'table cell'),
        printf('%s, times %.7g to meet the national cell', item,
            part / sum(source_value * items.share) OVER cell),
        source_value, items.share, part * items.value / sum(items.value) OVER cell,
        file, place
    FROM split JOIN core.group_flow_parts AS items USING (household, basis)
    WHERE items.receiver = national_receiver AND items.payer = national_payer
    WINDOW cell AS (PARTITION BY split.receiver, split.payer)

    UNION ALL
    SELECT receiver, payer, 2, 'assumed share',
        if(basis IS NULL, 'by the saving profile', 'like all consumption: too little is observed'),
        national, share, part, 'samkit.toml', 'households'
    FROM split WHERE basis IS NULL OR basis = 'all consumption'

    UNION ALL
    SELECT receiver, payer, 3, 'rebalancing', 'balance of ' || household,
        NULL, NULL, value - part, NULL, NULL
    FROM split WHERE value <> part
),

steps AS (
    SELECT coalesce(split.receiver, chain.receiver) AS receiver,
        coalesce(split.payer, chain.payer) AS payer, 0 AS turn, chain.* EXCLUDE (receiver, payer)
    FROM sam.national_lineage AS chain
    LEFT JOIN sam.split ON national_receiver = chain.receiver AND national_payer = chain.payer
    UNION ALL BY NAME
    SELECT *, 'split' AS stage FROM split_steps
)

SELECT receiver, payer,
    (row_number() OVER (
        PARTITION BY receiver, payer ORDER BY turn, position, abs(value) DESC, detail, place, value
    ))::INTEGER AS position,
    stage, step, detail, source_value, share, value, file, place
FROM steps
ORDER BY receiver, payer, position
