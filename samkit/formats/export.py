"""Writing a SAM in the format that a file's extension names."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from samkit.errors import UsageError
from samkit.formats.atomic import replacing
from samkit.formats.context import Context
from samkit.formats.gdx import write_gdx
from samkit.formats.har import write_har
from samkit.formats.writers.gams import write_gams
from samkit.formats.writers.latex import write_latex
from samkit.formats.writers.plain import write_delimited, write_parquet
from samkit.formats.writers.workbook import write_workbook
from samkit.sam import SAM

_WITH_CONTEXT = {
    ".xlsx": write_workbook,
    ".gms": write_gams,
    ".inc": write_gams,
    ".gdx": write_gdx,
    ".har": write_har,
    ".tex": write_latex,
}
_LONG = (".csv", ".tsv", ".parquet")
EXTENSIONS = (*_LONG, *_WITH_CONTEXT)
CAUTIONS = {".har": "HAR files hold single precision: each cell keeps about seven digits"}


def write_sam(
    sam: SAM,
    path: str | PathLike[str],
    context: Context | None = None,
    *,
    long: bool = False,
    sources: Iterable[Path] = (),
) -> None:
    """Write the file whole or not at all, and never over one of ``sources``.

    ``long`` gives a CSV or TSV file one row for each cell, as a Parquet file always has.
    """
    path = Path(path)
    extension = check_extension(path, long=long)
    with replacing(path, sources) as draft:
        if extension in _WITH_CONTEXT:
            _WITH_CONTEXT[extension](sam, draft, context or Context())
        elif extension == ".parquet":
            write_parquet(sam, draft)
        else:
            write_delimited(sam, draft, long=long)


def check_extension(path: Path, others: Iterable[str] = (), *, long: bool = False) -> str:
    """The file's extension, if it is one that is written; callers may know of ``others``."""
    extension, known = path.suffix.lower(), [*EXTENSIONS, *others]
    if extension not in known:
        raise UsageError(f"{path}: end the file's name in one of {', '.join(known)}")
    if long and extension not in _LONG:
        raise UsageError(f"{path}: only {', '.join(_LONG)} files have a long layout")
    return extension
