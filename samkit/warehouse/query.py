"""Users' own queries. Nothing heavier than DuckDB is imported here."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import duckdb

from samkit.errors import SamkitError, UsageError
from samkit.warehouse.connection import open_to_read

LIST_TABLES = """
SELECT schema_name || '.' || table_name AS "table", estimated_size AS "rows", comment
FROM duckdb_tables() ORDER BY 1
"""


@contextmanager
def user_query(file: Path, query: str) -> Iterator[duckdb.DuckDBPyRelation]:
    """The result of one read-only query, to be fetched inside the block."""
    with closing(open_to_read(file)) as connection:
        try:
            kinds = [statement.type for statement in connection.extract_statements(query)]
            if kinds != [duckdb.StatementType.SELECT]:
                raise UsageError("give one query that only reads, such as a SELECT or DESCRIBE")
            yield connection.sql(query)
        except duckdb.Error as error:
            raise SamkitError(str(error).rstrip()) from error
