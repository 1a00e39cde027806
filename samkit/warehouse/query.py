"""Users' own queries. Nothing heavier than DuckDB is imported here."""

import re
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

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

STALE_RESULTS = """
SELECT 'warning: the results of model ' || model || ' for '
    || string_agg(DISTINCT scenario, ', ' ORDER BY scenario)
    || ' are stale: the SAM has changed since; run samkit simulate again'
FROM results.runs WHERE sam_hash <> (SELECT sam_hash FROM meta.build)
GROUP BY model ORDER BY model
"""


@contextmanager
def user_query(
    file: Path, query: str, warn: Callable[[str], None]
) -> Iterator[duckdb.DuckDBPyRelation]:
    """The result of one read-only query, to be fetched inside the block."""
    with closing(open_to_read(file)) as connection:
        try:
            if not is_one_select(query):
                raise UsageError("give one query that only reads, such as a SELECT or DESCRIBE")
            # A project's own views may read results too.
            if re.search("results|project", query, re.IGNORECASE):
                for (warning,) in connection.execute(STALE_RESULTS).fetchall():
                    warn(warning)
            yield connection.sql(query)
        except duckdb.Error as error:
            raise SamkitError(str(error).rstrip()) from error
