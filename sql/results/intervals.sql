-- How far each headline figure moves over the solved draws of a sweep.
--   model: The model
--   sweep: The sweep's name
--   scenario: The scenario that it solves
--   closure: The name of the closure
--   position: The indicator's place in a printed table
--   indicator: What changes, as in results.headline
--   area: urban, rural or all
--   central: The figure with the project's own SAM and parameters, in percent
--   low: The interval's lower end: the quantile (1 - level) / 2, interpolated linearly
--   high: Its upper end: the quantile (1 + level) / 2
--   median: The median of the draws
--   mean: Their mean
--   deviation: Their standard deviation
--   share_positive: The share of them that is above zero at two decimals
--   share_negative: The share that is below
--   solved: How many draws these columns rest on
--   failed: How many draws failed under this closure
WITH drawn AS (
    SELECT model, sweep, closure, indicator, area, list(value ORDER BY value) AS sorted,
        count(*) AS solved,
        avg((round(value, 2) > 0)::INTEGER) AS share_positive,
        avg((round(value, 2) < 0)::INTEGER) AS share_negative
    FROM results.sweep_figures
    WHERE draw > 0 AND value IS NOT NULL
    GROUP BY ALL
),

failures AS (
    SELECT model, sweep, closure, count(failed_at) AS failed, min(rowid) AS first_row
    FROM results.sweep_draws GROUP BY ALL
),

-- The level differs by sweep, and quantile_cont takes only a constant.
ranks AS (
    SELECT *, (solved - 1) * (1 - level) / 2 AS outside, floor(outside)::INTEGER AS whole,
        least(whole + 2, solved) AS inner_rank
    FROM drawn JOIN results.sweeps USING (model, sweep)
)

SELECT model, sweep, sweeps.scenario, closure, position, indicator, area, value AS central,
    sorted[whole + 1] + (outside - whole) * (sorted[inner_rank] - sorted[whole + 1]) AS low,
    sorted[-whole - 1] + (outside - whole) * (sorted[-inner_rank] - sorted[-whole - 1]) AS high,
    list_median(sorted) AS median, list_avg(sorted) AS mean, list_stddev_samp(sorted) AS deviation,
    share_positive, share_negative,
    coalesce(solved, 0)::INTEGER AS solved, failed::INTEGER AS failed
FROM results.sweep_figures
JOIN results.sweeps USING (model, sweep)
JOIN failures USING (model, sweep, closure)
LEFT JOIN ranks USING (model, sweep, closure, indicator, area)
WHERE draw = 0
ORDER BY first_row, position, area DESC
