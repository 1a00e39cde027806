-- What the household groups are made of: the survey's households, or else its cells.
--   id: The household or the cell
--   household: The account of its group
--   basis: households or cells
--   persons: How many people it stands for
--   welfare: Their living standard: the survey's ranking variable on its equivalence scale
SELECT id, household, 'households' AS basis, weight * persons AS persons, welfare
FROM core.households
UNION ALL
SELECT id, household, 'cells', weight * persons, welfare FROM core.survey_cells
ORDER BY household, id
