-- The finished SAM's cells, with what their two accounts are.
--   receiver: The account that receives: the row
--   receiver_kind: Its kind
--   receiver_role: Its role, for a factor, tax or margin
--   payer: The account that pays: the column
--   payer_kind: Its kind
--   payer_role: Its role, for a factor, tax or margin
--   value: The payment, in the project's unit
SELECT receiver, r.kind AS receiver_kind, r.role AS receiver_role,
    payer, p.kind AS payer_kind, p.role AS payer_role, value
FROM sam.cells
JOIN sam.accounts AS r ON r.code = receiver
JOIN sam.accounts AS p ON p.code = payer
ORDER BY r.position, p.position
