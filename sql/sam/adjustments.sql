-- What balancing did to each cell. A household group's prior is its share of the national prior.
--   receiver: The account that receives
--   payer: The account that pays
--   prior: The cell before balancing
--   value: The cell in the finished SAM; 0 if balancing removed it
WITH priors AS (
    SELECT coalesce(split.receiver, prior.receiver) AS receiver,
        coalesce(split.payer, prior.payer) AS payer, prior.value * coalesce(share, 1) AS prior
    FROM sam.prior
    LEFT JOIN sam.split ON national_receiver = prior.receiver AND national_payer = prior.payer
)

SELECT receiver, payer, coalesce(prior, 0) AS prior, coalesce(value, 0) AS value
FROM priors FULL JOIN sam.cells USING (receiver, payer)
ORDER BY receiver, payer
