-- Each cell of the source table, totals aside, beside the part of it that reaches the SAM.
--   row_code: The source's row
--   column_code: The source's column
--   value: The figure as published
--   mapped: How much of it the SAM's cells hold
--   file: The file that holds it
--   place: Its sheet and cell, or its line
WITH shares AS (
    SELECT row_code, column_code, place, abs(sum(share)) AS share
    FROM core.mapped_cells WHERE step NOT IN ('output', 'tax collected') GROUP BY ALL
)

SELECT cell.row_code, cell.column_code, value, value * coalesce(share, 0) AS mapped, file, cell.place
FROM raw.cells AS cell
LEFT JOIN shares USING (row_code, column_code, place)
WHERE cell.row_code NOT IN (SELECT code FROM core.concordance WHERE axis = 'row' AND role = 'total')
    AND cell.column_code NOT IN (
        SELECT code FROM core.concordance WHERE axis = 'column' AND role = 'total'
    )
ORDER BY abs(value) DESC, cell.row_code, cell.column_code
