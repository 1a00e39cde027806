-- Each published total of the source beside the sum of its parts.
--   source: The table
--   axis: Whether it is the total of a row or of a column
--   code: That row or column
--   published: The total as published
--   added: The sum of its parts, less imports in a table of uses
--   rounding: The gap that the project allows
--   file: The file that holds the total
--   place: Its sheet and cell, or its line
WITH cells AS (
    SELECT cell.*, r.role AS row_role, r.sign AS row_sign, r.counts AS row_counts,
        c.role AS column_role, c.counts AS column_counts,
        if(c.role = 'imports' AND cell.source <> 'supply', -c.sign, c.sign) AS column_sign
    FROM raw.cells AS cell
    JOIN core.source_lines AS r ON r.source = cell.source AND r.axis = 'row' AND r.code = row_code
    JOIN core.source_lines AS c
        ON c.source = cell.source AND c.axis = 'column' AND c.code = column_code
),

lines AS (
    SELECT source, 'row' AS axis, row_code AS code, column_role AS role, column_counts AS counts,
        value * column_sign AS value, file, place
    FROM cells WHERE row_counts
    UNION ALL
    SELECT source, 'column', column_code, row_role, row_counts, value * row_sign, file, place
    FROM cells WHERE column_counts
),

sums AS (
    SELECT source, axis, code, sum(value) AS whole, sum(value) FILTER (role = 'sector') AS sectors
    FROM lines WHERE counts GROUP BY ALL
)

SELECT source, axis, code, value AS published,
    coalesce(if(role = 'total', whole, sectors), 0) AS added, rounding, file, place
FROM lines LEFT JOIN sums USING (source, axis, code) CROSS JOIN core.rules
WHERE role IN ('total', 'sector_total')
ORDER BY ALL
