-- Each group's share of each national household cell, by the evidence alone.
--   receiver: The account that receives, in the national SAM
--   payer: The account that pays, in the national SAM
--   household: The group
--   share: Its share of the cell; a group whose items add up to a loss gets none
WITH weights AS (
    SELECT receiver, payer, household, greatest(value, 0) AS weight
    FROM sam.coverage JOIN core.group_flows USING (receiver, payer, basis)
    UNION ALL
    SELECT receiver, payer, household, value
    FROM sam.coverage, core.group_consumption WHERE basis = 'all consumption'
)

SELECT receiver, payer, household, weight / sum(weight) OVER (PARTITION BY receiver, payer) AS share
FROM weights WHERE weight > 0
ORDER BY receiver, payer, household
