-- What the evidence says that each household group receives and pays, in the SAM's unit.
--   receiver: The account that receives, in the national SAM
--   payer: The account that pays, in the national SAM
--   household: The group
--   basis: Whether the figure is from the survey or from the source table
--   value: The group's total
SELECT receiver, payer, household, basis, sum(value) AS value
FROM core.group_flow_parts
GROUP BY ALL
ORDER BY ALL
