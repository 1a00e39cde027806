-- Everything that adds up to the prior: mapped source figures, repairs and assumptions.
--   receiver: The account that receives
--   payer: The account that pays
--   step: The rule that put the figure here
--   row_code: The source's row
--   column_code: The source's column
--   source_value: The figure as published or declared
--   share: The part of it that comes to this cell
--   scale: The factor to the SAM's unit and year, or the sum that an assumption is a share of
--   value: source_value × share × scale
--   error: The standard error of an assumption
--   file: The file that holds the figure
--   place: Its sheet and cell, or its line
SELECT receiver, payer, step, row_code, column_code, source_value, share, scale,
    source_value * share * scale AS value, NULL::DOUBLE AS error, file, place
FROM (FROM core.mapped_cells UNION ALL BY NAME FROM core.repairs), core.rules

UNION ALL
SELECT receiver, payer, 'assumption', NULL, NULL, value, 1, base,
    value * base, abs(value * base) * error, file, place
FROM core.assumptions

ORDER BY ALL
