-- The commodities whose exports exceed their output, and why. The SAM keeps them as they are; the
-- models net re-exports out of exports and imports, as sam.model_steps records.
--   commodity: The commodity
--   output: Its output, at basic prices
--   exports: Its exports, with their margins and taxes
--   re_exports: The part of them that is imports sold on
--   cause: stocks; re-exports; margins and taxes, if these are the whole excess; or unexplained
WITH sold AS (
    SELECT receiver AS commodity, sum(value) AS exports
    FROM sam.flows WHERE receiver_kind = 'commodity' AND payer_kind = 'world' GROUP BY receiver
),

supplied AS (
    SELECT payer AS commodity, coalesce(sum(value) FILTER (receiver_kind = 'activity'), 0) AS output,
        coalesce(sum(value) FILTER (receiver_kind IN ('margin', 'tax', 'commodity')), 0) AS added,
        bool_or(receiver_kind = 'factor') AS is_its_own_activity
    FROM sam.flows GROUP BY payer
),

netted AS (
    SELECT receiver AS commodity, sum(before - after) AS re_exports
    FROM sam.model_steps WHERE step = 'net_re_exports' GROUP BY receiver
)

SELECT commodity, output, exports, coalesce(re_exports, 0) AS re_exports,
    CASE WHEN commodity IN (
            SELECT receiver FROM sam.model_steps WHERE step = 'net_exports_from_stocks'
        ) THEN 'stocks'
        WHEN netted.re_exports IS NOT NULL THEN 're-exports'
        WHEN exports <= output + added THEN 'margins and taxes' ELSE 'unexplained' END AS cause
FROM sold JOIN supplied USING (commodity) LEFT JOIN netted USING (commodity)
WHERE exports > output * (1 + 1e-9) AND NOT is_its_own_activity
ORDER BY commodity
