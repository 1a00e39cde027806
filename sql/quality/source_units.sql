-- Each table's declared total beside the sum of its cells where sectors meet sectors. A wrong
-- unit, year or table shows here.
--   source: The table
--   declared: The total that the project file gives, in the SAM's unit
--   added: The sum of the cells, in the SAM's unit
--   ratio: added / declared
--   file: The file that holds the table
WITH sectors AS (SELECT source, axis, code FROM core.source_lines WHERE role = 'sector'),

sums AS (
    SELECT cell.source, sum(value) AS block
    FROM raw.cells AS cell
    JOIN sectors AS r ON r.source = cell.source AND r.axis = 'row' AND r.code = row_code
    JOIN sectors AS c ON c.source = cell.source AND c.axis = 'column' AND c.code = column_code
    GROUP BY ALL
)

SELECT source, total AS declared, coalesce(block, 0) * scale AS added, added / total AS ratio, file
FROM raw.tables LEFT JOIN sums USING (source) CROSS JOIN core.rules
WHERE total IS NOT NULL
ORDER BY source
