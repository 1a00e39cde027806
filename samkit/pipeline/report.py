"""Writing a project's report from its warehouse."""

from importlib.metadata import version
from pathlib import Path

from samkit.errors import UsageError
from samkit.formats.atomic import replacing
from samkit.report.compose import compose
from samkit.report.files import write_files
from samkit.report.html import to_html
from samkit.report.language import Language
from samkit.warehouse.store import reading

FILE = "report.html"


def write_report(folder: Path, code: str, output: Path | None, files: Path | None) -> Path:
    """Write the page, and into ``files`` its tables and figures. Return the page's path."""
    language, output = Language(code), output or folder / FILE
    if output.suffix.lower() not in (".html", ".htm"):
        raise UsageError(f"{output}: the report is a web page, so end its name with .html")
    with reading(folder) as warehouse:
        report = compose(warehouse, language)
        sources = [folder / file for (file,) in warehouse.rows("SELECT file FROM meta.inputs")]
    with replacing(output, sources) as draft:
        draft.write_text(to_html(report, language, version("samkit")), encoding="utf-8")
    if files:
        write_files(report, language, files, sources)
    return output
