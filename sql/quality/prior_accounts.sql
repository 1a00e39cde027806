-- Each account of the prior, and whether it could balance with every cell keeping its sign.
--   account: The account's code
--   receipts: Its row total
--   payments: Its column total
--   two_sided: Whether money both enters it and leaves it
WITH flows AS (
    SELECT receiver AS account, value AS receipt, 0 AS payment FROM sam.prior WHERE receiver <> payer
    UNION ALL
    SELECT payer, 0, value FROM sam.prior WHERE receiver <> payer
)

SELECT account, sum(receipt) AS receipts, sum(payment) AS payments,
    bool_or(receipt > payment) AND bool_or(receipt < payment) AS two_sided
FROM flows GROUP BY account ORDER BY account
