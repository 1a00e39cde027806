-- The finished SAM: one row a cell that is not zero.
--   receiver: The account that receives: the row
--   payer: The account that pays: the column
--   value: The payment, in the project's unit
SELECT receiver, payer, value FROM sam.national
WHERE value <> 0 AND NOT EXISTS (FROM core.split_rules WHERE account IN (receiver, payer))
UNION ALL
SELECT receiver, payer, value FROM sam.split WHERE value <> 0
ORDER BY receiver, payer
