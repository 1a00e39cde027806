"""Users' own queries. Nothing heavier than DuckDB is imported here."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import duckdb

from samkit.errors import SamkitError, UsageError
from samkit.warehouse.connection import is_one_select, open_to_read

LIST_TABLES = """
SELECT schema_name || '.' || table_name AS "table", estimated_size AS "rows", comment
FROM duckdb_tables()
UNION ALL
SELECT schema_name || '.' || view_name, NULL, comment FROM duckdb_views() WHERE NOT internal
ORDER BY 1
"""

_OF_ANOTHER_SAM = """
SELECT model, {name} AS name FROM results.{table}
WHERE sam_hash <> (SELECT sam_hash FROM meta.build)
"""
OF_OTHER_SERIES = """
SELECT model, scenario AS name FROM results.levels
LEFT JOIN core.series ON series.series = index1 AND year = period
WHERE variable = 'series' AND levels.value IS DISTINCT FROM series.value
"""
_STALE = """
SELECT 'warning: the results of model ' || model || ' for '
    || string_agg(DISTINCT name, ', ' ORDER BY name)
    || ' are stale: {cause} changed since; run samkit simulate'
    || if(model = 'standard', '', ' --model ' || model) || ' again'
FROM ({runs}) GROUP BY model ORDER BY model
"""
_HAS_SWEEPS = """
FROM duckdb_tables()
WHERE (database_name, schema_name, table_name) = (current_database(), 'results', 'sweeps')
"""


def stale_warnings(rows: Callable[[str], list[tuple[Any, ...]]]) -> list[str]:
    """For the runs and sweeps of the warehouse that answers these queries."""
    runs = _OF_ANOTHER_SAM.format(name="scenario", table="runs")
    if rows(_HAS_SWEEPS):  # An older warehouse lacks the table.
        runs += "UNION ALL" + _OF_ANOTHER_SAM.format(name="sweep", table="sweeps")
    found = rows(_STALE.format(runs=runs, cause="the SAM has"))
    found += rows(_STALE.format(runs=OF_OTHER_SERIES, cause="the series have"))
    return [warning for (warning,) in found]


@contextmanager
def user_query(
    file: Path, query: str, warn: Callable[[str], None]
) -> Iterator[duckdb.DuckDBPyRelation]:
    """The result of one read-only query, to be fetched inside the block."""
    with closing(open_to_read(file)) as connection:
        try:
            if not is_one_select(query):
                raise UsageError("give one query that only reads, such as a SELECT or DESCRIBE")
            if _may_read_results(connection, query):
                for warning in stale_warnings(lambda sql: connection.execute(sql).fetchall()):
                    warn(warning)
            result = connection.sql(query)
            # A join may repeat a column's name, and JSON or a frame would then lose one.
            yield result if len(set(result.columns)) == len(result.columns) else result.select("*")
        except duckdb.Error as error:
            raise SamkitError(str(error).rstrip()) from error


def _may_read_results(connection: duckdb.DuckDBPyConnection, query: str) -> bool:
    """Whether the query names the results, or a view that does, however indirectly."""
    views = connection.execute("SELECT view_name, sql FROM duckdb_views() WHERE NOT internal")
    unread, text = views.fetchall(), query.lower()
    while named := [view for view in unread if view[0].lower() in text]:
        text += " ".join(sql.lower() for _, sql in named)
        unread = [view for view in unread if view not in named]
    return "results" in text
