-- The accounts of the finished SAM. Declared accounts with no cell are in sam.dropped_accounts.
--   position: Its place in a printed SAM
--   code: The account's code
--   kind: activity, commodity, factor, household and so on
--   role: What sort of factor, tax or margin it is
--   label: Its name
--   label_fa: Its name in Persian
--   area: urban or rural, for a household
--   decile: 1 is the poorest, for a household
WITH candidates AS (
    SELECT *, 0 AS part FROM core.accounts
    UNION ALL BY NAME
    SELECT accounts.position, groups.position AS part, household AS code, kind,
        groups.label, groups.area, groups.decile
    FROM core.accounts JOIN core.split_rules ON account = code CROSS JOIN core.groups
)

SELECT (row_number() OVER (ORDER BY position, part))::INTEGER AS position,
    code, kind, role, coalesce(label, code) AS label, label_fa, area, decile
FROM candidates
WHERE code IN (SELECT receiver FROM sam.cells UNION SELECT payer FROM sam.cells)
ORDER BY 1
