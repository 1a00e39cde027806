-- What each policy of the macro-micro model does to the Gini, with its interval.
--   model: The model
--   scenario: The scenario
--   position: The run's place in the order in which runs were stored
--   shocks: Its shocks, as in results.runs
--   period: The year
--   area: urban, rural or all
--   change_pct: The change against trend, in percent of the Gini on trend
--   margin_pct: Half the width of the 95% interval, likewise
SELECT model, scenario, runs.rowid AS position, shocks, period, area,
    100 * (gini.value / gini.base - 1) AS change_pct,
    100 * (high.value - gini.value) / gini.base AS margin_pct
FROM results.inequality AS gini
JOIN results.inequality AS high USING (model, scenario, period, area)
JOIN results.runs USING (model, scenario)
WHERE gini.measure = 'gini' AND high.measure = 'gini_high'
ORDER BY position, period, area
