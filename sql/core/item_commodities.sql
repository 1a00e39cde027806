-- The survey's spending items by commodity. Items that are not consumption are absent.
--   item: The survey's item
--   commodity: The SAM's account
--   share: The part of the item that goes there
SELECT item, coalesce(sector.account, line.code) AS commodity,
    sum(line.share * coalesce(sector.share, 1)) AS share
FROM core.item_matches AS line
LEFT JOIN core.concordance AS sector ON sector.axis = 'row' AND sector.code = line.code
WHERE line.code IS NOT NULL
GROUP BY ALL
ORDER BY ALL
