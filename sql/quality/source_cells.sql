-- Each flow of the source beside the part of it that reaches the SAM. Totals and memos are no
-- flows. Nor is the foreign side of a row of imports or c.i.f./f.o.b. adjustments: it offsets
-- or repeats other cells.
--   source: The table
--   row_code: The source's row
--   column_code: The source's column
--   value: The figure as published
--   mapped: How much of it the SAM's cells hold
--   file: The file that holds it
--   place: Its sheet and cell, or its line
WITH shares AS (
    SELECT source, row_code, column_code, place, abs(sum(share)) AS share
    FROM core.mapped_cells WHERE NOT repeated GROUP BY ALL
),

foreign_columns AS (
    SELECT source, line.code AS column_code
    FROM core.concordance AS line JOIN core.accounts ON accounts.code = account
    WHERE axis = 'column' AND kind = 'world'
)

SELECT cell.source, cell.row_code, cell.column_code, value, value * coalesce(share, 0) AS mapped,
    file, cell.place
FROM raw.cells AS cell
LEFT JOIN shares USING (source, row_code, column_code, place)
LEFT JOIN core.source_lines AS r
    ON r.source = cell.source AND r.axis = 'row' AND r.code = cell.row_code
LEFT JOIN core.source_lines AS c
    ON c.source = cell.source AND c.axis = 'column' AND c.code = cell.column_code
WHERE coalesce(r.counts, true) AND coalesce(c.counts, true) AND NOT (
    share IS NULL AND coalesce(r.role IN ('imports', 'cif_fob'), false)
    AND (cell.source, cell.column_code) IN (SELECT (source, column_code) FROM foreign_columns)
)
ORDER BY abs(value) DESC, cell.source, cell.row_code, cell.column_code
