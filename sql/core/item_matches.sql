-- Each spending item of the survey, with the lines of the concordance that apply to it.
--   item: The survey's item
--   code: A sector of the source table, or a commodity; null if it is not consumption
--   share: The part of the item that goes there
--   file: The concordance
--   place: The line that applies
SELECT items.item, code, share, file, place
FROM (SELECT DISTINCT item FROM core.group_items WHERE measure = 'spending') AS items
JOIN core.item_concordance AS line ON starts_with(items.item, line.item)
QUALIFY rank() OVER (PARTITION BY items.item ORDER BY length(line.item) DESC) = 1
ORDER BY ALL
