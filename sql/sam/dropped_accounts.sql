-- The declared accounts that are left out of the SAM because they have no cell.
--   code: The account's code
--   kind: Its kind
--   label: Its name
SELECT code, kind, label FROM core.accounts
WHERE code NOT IN (SELECT code FROM sam.accounts UNION SELECT account FROM core.split_rules)
ORDER BY position
