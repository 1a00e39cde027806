-- Every year from the first to the last of each series, with its figure if it has one.
--   series: The series
--   year: The year
--   value: The figure; null in a gap
--   ratio: The figure over the year before's, for a level
--   level: Whether it is a price, a rate or an amount that a bundled model takes the logarithm of
--   file: The file that holds the series
WITH spans AS (
    SELECT series, file, unnest(range(min(year), max(year) + 1))::INTEGER AS year,
        series IN (
            'gdp', 'non_oil_gdp', 'foreign_gdp', 'consumption', 'government', 'investment',
            'exports', 'imports', 'cpi', 'foreign_cpi', 'domestic_prices', 'export_prices',
            'import_prices', 'official_rate', 'market_rate', 'oil_dollars', 'm2', 'money_base',
            'capital', 'employment'
        ) AS level
    FROM core.series GROUP BY series, file
)

SELECT series, year, value,
    CASE WHEN level AND value > 0 AND lag(value) OVER years > 0
        THEN value / lag(value) OVER years END AS ratio,
    level, spans.file
FROM spans LEFT JOIN core.series USING (series, year)
WINDOW years AS (PARTITION BY series ORDER BY year)
ORDER BY series, year
