-- Each household group's observed consumption, in the SAM's unit.
--   household: The group
--   value: Its total
SELECT household, sum(value) AS value
FROM core.group_flows JOIN core.accounts ON code = receiver AND kind IN ('commodity', 'activity')
GROUP BY household
ORDER BY household
