-- What supply and use tables say that each sector receives and pays, in the source's unit.
--   account: A commodity or an activity
--   receipts: The commodity's use, or the activity's output
--   payments: The commodity's supply, or the activity's costs
--   allowed: The gap that the project leaves to balancing
WITH flows AS (
    SELECT receiver AS account, source_value * share AS receipt, 0 AS payment FROM core.mapped_cells
    UNION ALL
    SELECT payer, 0, source_value * share FROM core.mapped_cells
),

-- Rounding grows with the number of the source's lines that an account gathers.
lines AS (SELECT account, count(*) AS lines FROM core.concordance WHERE role = 'sector' GROUP BY ALL)

SELECT account, sum(receipt) AS receipts, sum(payment) AS payments,
    2 * rounding * lines + largest_gap * greatest(sum(abs(receipt)), sum(abs(payment))) AS allowed
FROM flows JOIN lines USING (account) CROSS JOIN core.rules
WHERE largest_gap IS NOT NULL
GROUP BY account, rounding, largest_gap, lines
ORDER BY abs(receipts - payments) DESC, account
