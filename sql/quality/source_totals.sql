-- Each published total of the source table beside the sum of its parts.
--   axis: Whether it is the total of a row or of a column
--   code: That row or column
--   published: The total as published
--   added: The sum of its parts, less imports
--   rounding: The gap that the project allows
--   file: The file that holds the total
--   place: Its sheet and cell, or its line
WITH roles AS (SELECT DISTINCT axis, code, role FROM core.concordance),

cells AS (
    SELECT cell.*, r.role AS row_role, c.role AS column_role
    FROM raw.cells AS cell
    JOIN roles AS r ON r.axis = 'row' AND r.code = row_code
    JOIN roles AS c ON c.axis = 'column' AND c.code = column_code
),

lines AS (
    SELECT 'row' AS axis, row_code AS code, column_role AS role, file, place,
        if(column_role = 'imports', -value, value) AS value
    FROM cells WHERE row_role <> 'total'
    UNION ALL
    SELECT 'column', column_code, row_role, file, place, value
    FROM cells WHERE column_role <> 'total'
),

sums AS (SELECT axis, code, sum(value) AS added FROM lines WHERE role <> 'total' GROUP BY ALL)

SELECT axis, code, value AS published, coalesce(added, 0) AS added, rounding, file, place
FROM lines LEFT JOIN sums USING (axis, code) CROSS JOIN core.rules
WHERE role = 'total'
ORDER BY axis, code
