-- What the household groups are made of: the survey's households, or else its cells.
--   id: The household or the cell
--   household: The account of its group
--   basis: households or cells
--   persons: How many people it stands for
--   welfare: Their living standard: the survey's ranking variable on its equivalence scale
--   welfare_sd: Its standard deviation within a cell; 0 for a household
SELECT id, household, 'households' AS basis, weight * persons AS persons, welfare, 0.0 AS welfare_sd
FROM core.households
UNION ALL
SELECT id, household, 'cells', weight * persons, welfare, welfare_sd FROM core.survey_cells
ORDER BY household, id
