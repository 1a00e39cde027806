-- Each row and column of the source, and how much of it the concordance maps.
--   source: The table
--   axis: row or column
--   code: The source's code
--   at_stake: The sum of its cells' sizes
--   mapped: Whether the concordance lists it
--   shares: The sum of its shares there
--   file: The file that holds it
--   place: The place of its first cell
WITH codes AS (
    SELECT 'row' AS axis, row_code AS code, rowid AS position, * FROM raw.cells
    UNION ALL
    SELECT 'column', column_code, rowid, * FROM raw.cells
)

SELECT source, axis, code, sum(abs(value)) AS at_stake, min(shares) IS NOT NULL AS mapped,
    coalesce(min(shares), 0) AS shares,
    arg_min(file, position) AS file, arg_min(place, position) AS place
FROM codes LEFT JOIN core.source_lines USING (source, axis, code)
GROUP BY source, axis, code
ORDER BY at_stake DESC, source, axis, code
