"""The commands that write the report, and that show the whole road to it."""

from pathlib import Path
from typing import Annotated

import typer

from samkit.cli.output import ProjectOption, note
from samkit.cli.simulate import print_headline
from samkit.project import Project

_DEMO = "iran-1390"

LanguageOption = Annotated[
    str, typer.Option(metavar="en|fa", help="The report's language: English or Persian.")
]


def report(
    project: ProjectOption = Path(),
    language: LanguageOption = "en",
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write here, not to DIR/report.html."),
    ] = None,
    files: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Also write tables (Excel, LaTeX) and figures (SVG)."),
    ] = None,
) -> None:
    """Write the project's report: one HTML file that needs no network."""
    from samkit.pipeline.building.build import warn_if_outdated

    warn_if_outdated(project, note)
    print(f"Wrote {Project(project).report(language=language, output=output, files=files)}")
    if files:
        print(f"Wrote its tables and figures to {files}")


def demo(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put the project.")] = Path(
        "samkit-demo"
    ),
) -> None:
    """Build Iran's SAM for 1390, run the devaluation study and write its report."""
    from samkit.pipeline.starting.init import is_copy_of

    project = Project(folder)
    if is_copy_of(folder, _DEMO):
        note(f"Using the project in {folder}, with any edits that you have made")
    else:
        note(f"Copying {_DEMO} to {folder}")
        Project.init(folder, _DEMO)
    project.build(progress=note)
    project.simulate(progress=note)
    note("Writing the report")
    page = project.report()
    print_headline(folder)
    note(f"\nThe report is {page}; open it in a browser.")
