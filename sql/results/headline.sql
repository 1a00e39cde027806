-- The figures to read first for each static run: who loses, beside what else gives way.
--   model: The model
--   scenario: The scenario
--   closure: The name of the closure
--   position: The indicator's place in a printed table
--   indicator: What changes
--   area: urban, rural or all
--   value: The change in percent, or in percent of base GDP where the indicator says so
WITH households AS (
    SELECT households.*, accounts.position,
        decile IS NOT NULL AND count(*) OVER (
            PARTITION BY model, scenario, closure, area, decile
        ) = 1 AS is_decile
    FROM results.households
    LEFT JOIN (SELECT code, position FROM sam.accounts) AS accounts ON code = household
    WHERE period IS NULL
),

scalars AS (
    SELECT *, max(base) FILTER (variable = 'GDP') OVER (PARTITION BY model, scenario, closure) AS gdp
    FROM results.levels
    WHERE period IS NULL AND index1 IS NULL
),

wanted (rank, variable, indicator, of_gdp) AS (
    VALUES
        (1, 'RINV', 'Real investment', false),
        (2, 'RGOV', 'Real government consumption', false),
        (3, 'RGDP', 'Real GDP', false),
        (4, 'REXR', 'Real exchange rate', false),
        (5, 'TBAL', 'Trade balance, % of GDP', true),
        (6, 'FSAV', 'Foreign saving, % of GDP', true)
),

figures AS (
    SELECT model, scenario, closure, if(is_decile, 1, 2) AS part,
        if(is_decile, decile, position) AS rank,
        'Real consumption, ' || if(is_decile, 'decile ' || decile, household) AS indicator,
        coalesce(area, 'all') AS area, real_consumption_pct AS value
    FROM households

    UNION ALL
    SELECT model, scenario, closure, 3, 1, 'Real consumption', coalesce(area, 'all'),
        100 * (sum(value) / sum(base) - 1)
    FROM results.levels JOIN households USING (model, scenario, closure)
    WHERE variable = 'RCONS' AND index1 = household AND levels.period IS NULL
    GROUP BY model, scenario, closure, ROLLUP (area)
    HAVING area IS NOT NULL OR grouping(area) = 1

    UNION ALL
    SELECT model, scenario, closure, 4, 1, 'Gini, consumption per person', area, 100 * (value / base - 1)
    FROM results.inequality
    WHERE measure = 'gini' AND period IS NULL AND base > 1e-9

    UNION ALL
    SELECT model, scenario, closure, 5, rank, indicator, 'all',
        100 * (value - base) / if(of_gdp, gdp, base)
    FROM scalars JOIN wanted USING (variable)
    WHERE if(of_gdp, gdp, base) != 0
)

SELECT model, scenario, closure,
    (dense_rank() OVER (PARTITION BY model ORDER BY part, rank, indicator))::INTEGER AS position,
    indicator, area, value
FROM figures
ORDER BY model, scenario, closure, position, area DESC
