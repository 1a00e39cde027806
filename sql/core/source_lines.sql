-- The role of each row and column of each source table.
--   source: The table
--   axis: row or column
--   code: The source's code
--   role: sector, value_added, final_demand and so on
--   sign: -1 if the table prints the line with the opposite sign
--   shares: The sum of its shares in the concordance
--   counts: Whether it is a part of the table's totals, and not a total or a memo
SELECT tables.source, axis, code, role, sign, sum(share) AS shares,
    role NOT IN ('total', 'sector_total', 'memo') AS counts
FROM raw.tables JOIN core.concordance AS line ON coalesce(line.source = tables.source, true)
GROUP BY tables.source, axis, code, role, sign
ORDER BY ALL
