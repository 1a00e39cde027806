-- What the survey says that each record receives and pays, by the rules that split the groups.
--   id: The household or the cell, as in core.records
--   receiver: The account that receives, in the national SAM
--   payer: The account that pays, in the national SAM
--   value: Its weighted total, in the SAM's unit
WITH amounts AS (
    SELECT id, measure, item, weight * value AS value
    FROM core.household_items JOIN core.households USING (id)
    UNION ALL
    SELECT id, measure, item, weight * value
    FROM core.survey_cell_items JOIN core.survey_cells USING (id)
),

uses AS (
    SELECT 'spending' AS measure, item, commodity AS receiver, account AS payer, share
    FROM core.item_commodities, core.split_rules
    UNION ALL
    SELECT DISTINCT measure, items.item, receiver, payer, 1
    FROM core.flow_items AS flow JOIN core.group_items AS items USING (measure)
    WHERE flow.item IS NULL OR flow.item = items.item
        OR (measure = 'spending' AND starts_with(items.item, flow.item))
)

SELECT id, receiver, payer, sum(value * share * survey_unit) AS value
FROM amounts JOIN uses USING (measure, item) CROSS JOIN core.split_rules
GROUP BY ALL
ORDER BY ALL
