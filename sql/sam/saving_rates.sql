-- Each household account's income, consumption and saving in the finished SAM.
--   household: The account
--   area: urban or rural
--   decile: 1 is the poorest
--   income: All its receipts
--   consumption: Its purchases
--   saving: Its saving
--   saving_rate: saving / (saving + consumption): the share of disposable income saved
--   assumed: Whether the rate follows a saving profile that the project declares
WITH outlays AS (
    SELECT payer AS household, sum(value) AS income,
        coalesce(sum(value) FILTER (kind IN ('commodity', 'activity')), 0) AS consumption,
        coalesce(sum(value) FILTER (kind = 'capital'), 0) AS saving
    FROM sam.cells JOIN sam.accounts ON code = receiver
    GROUP BY payer
)

SELECT household, area, decile, income, consumption, saving,
    saving / nullif(saving + consumption, 0) AS saving_rate,
    EXISTS (
        FROM core.split_rules, core.groups
        WHERE saving_profile IS NOT NULL AND groups.household = outlays.household
    ) AS assumed
FROM outlays JOIN sam.accounts ON code = household AND kind = 'household'
ORDER BY position
