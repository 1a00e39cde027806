-- Each national household cell beside the sum of the groups' cells in the finished SAM.
--   receiver: The account that receives, in the national SAM
--   payer: The account that pays, in the national SAM
--   national: The national cell
--   added: The sum over groups
WITH added AS (
    SELECT if(receiver IN (SELECT household FROM core.groups), account, receiver) AS receiver,
        if(payer IN (SELECT household FROM core.groups), account, payer) AS payer,
        sum(value) AS added
    FROM sam.cells, core.split_rules
    GROUP BY 1, 2
)

SELECT receiver, payer, coalesce(value, 0) AS national, coalesce(added, 0) AS added
FROM sam.national FULL JOIN added USING (receiver, payer)
JOIN core.split_rules ON account IN (receiver, payer)
ORDER BY receiver, payer
