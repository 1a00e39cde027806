-- The figures that say what each household group receives and pays: one row a figure and cell.
--   receiver: The account that receives, in the national SAM
--   payer: The account that pays, in the national SAM
--   household: The group
--   basis: Whether the figure is from the survey or from the source table
--   item: The survey's item, or the source table's row
--   source_value: The figure as published
--   share: The part of it that belongs to this cell
--   value: That part, in the SAM's unit
--   file: The file that holds the figure
--   place: Its sheet and cell, or its line
SELECT commodity AS receiver, account AS payer, household, 'survey' AS basis, item,
    value AS source_value, share, value * share * survey_unit AS value, file, place
FROM core.group_items JOIN core.item_commodities USING (item) CROSS JOIN core.split_rules
WHERE measure = 'spending' AND consumption_from = 'survey'

UNION ALL
SELECT receiver, payer, household, 'table', row_code, source_value, share, value, file, place
FROM sam.prior_parts
JOIN core.groups ON household = column_code
JOIN core.split_rules ON account = payer AND consumption_from = 'table'

UNION ALL
SELECT receiver, payer, household, 'survey', item, value, 1, value * survey_unit, file, place
FROM (
    SELECT DISTINCT receiver, payer, items.*
    FROM core.flow_items AS flow JOIN core.group_items AS items USING (measure)
    WHERE flow.item IS NULL OR flow.item = items.item
        OR (measure = 'spending' AND starts_with(items.item, flow.item))
) CROSS JOIN core.split_rules

ORDER BY ALL
