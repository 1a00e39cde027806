"""The warehouse's tables, each declared by one file, ``sql/<schema>/<table>.sql``.

A file opens with comment lines that describe the table. Then comes one of:

- a ``CREATE TABLE``, for a table that Python fills, with ``-- text`` after each column;
- a ``SELECT``, for a table derived from others, with a line ``--   column: text`` for each column
  among the opening comments.
"""

import re
from dataclasses import dataclass
from functools import cache
from itertools import takewhile
from pathlib import Path

from samkit.bundled import bundled

_HEADING_COMMENT = re.compile(r"--\s{3}(\w+): (.*)")
_TRAILING_COMMENT = re.compile(r'^\s+"?(\w+)"? .*?-- (.*)$', re.MULTILINE)


@dataclass(frozen=True)
class Table:
    name: str
    sql: str
    derived: bool
    comment: str
    columns: dict[str, str]


@cache
def tables() -> dict[str, Table]:
    """Every table, by its name with the schema."""
    declared = map(read_table, sorted(bundled("sql").glob("*/*.sql")))
    return {table.name: table for table in declared}


def read_table(file: Path) -> Table:
    lines = file.read_text(encoding="utf-8-sig").splitlines()
    heading = list(takewhile(lambda line: line.startswith("--"), lines))
    sql = "\n".join(lines[len(heading) :]).strip()
    derived = not sql.startswith("CREATE TABLE")
    described = [(match[1], match[2]) for match in map(_HEADING_COMMENT.match, heading) if match]
    prose = [line[2:].strip() for line in heading if not _HEADING_COMMENT.match(line)]
    return Table(
        name=f"{file.parent.name}.{file.stem}",
        sql=sql,
        derived=derived,
        comment=" ".join(filter(None, prose)),
        columns=dict(described if derived else _TRAILING_COMMENT.findall(sql)),
    )
