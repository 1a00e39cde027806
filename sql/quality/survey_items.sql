-- Each spending item of the survey, and how much of it the concordance maps.
--   item: The survey's item
--   at_stake: Its total, in the survey's money
--   mapped: Whether a line of the concordance applies to it
--   shares: The sum of those lines' shares
--   file: The file that holds it
--   place: The place of one of its figures
WITH shares AS (SELECT item, sum(share) AS shares FROM core.item_matches GROUP BY item)

SELECT item, sum(value) AS at_stake, min(shares) IS NOT NULL AS mapped,
    coalesce(min(shares), 0) AS shares,
    arg_min(file, household) AS file, arg_min(place, household) AS place
FROM core.group_items LEFT JOIN shares USING (item)
WHERE measure = 'spending'
GROUP BY item
ORDER BY abs(at_stake) DESC, item
