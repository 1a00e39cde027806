-- Each commodity's Engel curve: the sum of its items' curves, which is exactly the curve that a
-- regression of the commodity's own budget share would give.
--   area: urban or rural; null for national groups
--   commodity: The SAM's commodity
--   share: Its mean share of the survey's budgets
--   slope: The change in that share for a unit of ln(spending per person)
--   basis: What it was fitted to: households or group means
SELECT
    curve.area,
    link.commodity,
    sum(link.share * curve.share) AS share,
    sum(link.share * curve.slope) AS slope,
    curve.basis
FROM core.engel_curves AS curve
JOIN core.item_commodities AS link USING (item)
GROUP BY ALL
ORDER BY ALL
