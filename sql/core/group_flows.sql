-- What the evidence says that each household group receives and pays, in the SAM's unit.
--   receiver: The account that receives, in the national SAM
--   payer: The account that pays, in the national SAM
--   household: The group
--   basis: Whether the figure is from the survey or from the source table
--   value: The group's total
SELECT commodity AS receiver, account AS payer, household, 'survey' AS basis,
    sum(value * share * survey_unit) AS value
FROM core.group_items JOIN core.item_commodities USING (item) CROSS JOIN core.split_rules
WHERE measure = 'spending' AND consumption_from = 'survey'
GROUP BY ALL

UNION ALL
SELECT receiver, payer, household, 'table', sum(value)
FROM sam.prior_parts
JOIN core.groups ON household = column_code
JOIN core.split_rules ON account = payer AND consumption_from = 'table'
GROUP BY ALL

UNION ALL
SELECT receiver, payer, household, 'survey', sum(value * survey_unit)
FROM (
    SELECT DISTINCT receiver, payer, household, measure, items.item, value
    FROM core.flow_items AS flow JOIN core.group_items AS items USING (measure)
    WHERE flow.item IS NULL OR flow.item = items.item
        OR (measure = 'spending' AND starts_with(items.item, flow.item))
) CROSS JOIN core.split_rules
GROUP BY ALL

ORDER BY ALL
