"""The stage that loads a project's household survey into ``core``."""

from pathlib import Path

import polars as pl

from samkit.errors import listing
from samkit.formats.survey.cell_table import read_cell_table
from samkit.formats.survey.decile_table import read_decile_table
from samkit.formats.survey.flat import read_flat_survey
from samkit.formats.survey.heis import read_heis
from samkit.households.cells import Cells
from samkit.households.groups import Grouping, assign_groups, welfare
from samkit.households.summary import lorenz_curves, measures
from samkit.households.survey import NATION, Survey
from samkit.households.table import GroupTable, name_groups, small_groups, tabulate
from samkit.pipeline import Progress, quiet
from samkit.settings.project import ProjectSettings
from samkit.settings.survey import SurveySettings
from samkit.warehouse.catalogue import tables
from samkit.warehouse.database import Warehouse

# As in sam.accounts, what is neither urban nor rural has no area.
_AREA = pl.col("area").replace(NATION, None)
_ROUNDING_OF_CELLS = 1e-3


def load_survey(
    warehouse: Warehouse, settings: ProjectSettings, progress: Progress = quiet
) -> None:
    """Fill ``core.groups`` and its kin, and with microdata ``core.households`` and its kin."""
    section = settings.survey
    if section is None:
        return
    if section.table:
        table = read_decile_table(section.table, section.sheet)
        file_name = settings.name_of(section.table)
        _store_groups(warehouse, table, file_name, poverty_line=section.poverty_line)
        if section.cells:
            _store_cells(warehouse, table, section.cells, progress)
        return
    if section.cells:
        progress(f"note: {section.cells.name} is not used, since the households themselves are")
    file, survey = _read_microdata(section)
    if section.population:
        survey = survey.standing_for(section.population)
    grouping = Grouping(**section.groups.model_dump())
    table = tabulate(survey, grouping, section.bootstrap)
    for note in (*survey.notes, *small_groups(table)):
        progress(f"note: {note}")
    about = {"welfare": grouping.welfare, "poverty_line": section.poverty_line}
    _store_groups(warehouse, table, settings.name_of(file), *survey.notes, **about)
    _store_households(warehouse, survey, grouping)
    measured = measures(survey, grouping, section.poverty_line, section.bootstrap)
    warehouse.insert("core.survey_measures", measured)
    warehouse.insert("core.lorenz_curves", lorenz_curves(survey, grouping))


def _read_microdata(section: SurveySettings) -> tuple[Path, Survey]:
    if section.heis and section.year:
        return section.heis, read_heis(section.heis, section.year, section.weights, section.digits)
    assert section.file is not None
    assert section.columns is not None
    return section.file, read_flat_survey(
        section.file, section.columns, section.items, section.groups, section.sheet
    )


def _store_groups(
    warehouse: Warehouse, table: GroupTable, file: str, *notes: str, **about: object
) -> None:
    about |= {"file": file, "source": table.source, "ranking": table.ranking}
    about["notes"] = "; ".join([*notes, *small_groups(table)]) or None
    warehouse.insert("core.survey", [about])
    groups = table.groups.drop("name").with_row_index("position", 1)
    warehouse.insert("core.groups", groups.with_columns(_AREA))
    warehouse.insert("core.group_items", table.items.with_columns(file=pl.lit(file)))
    warehouse.insert("core.engel_curves", table.curves.with_columns(_AREA))


def _store_cells(warehouse: Warehouse, table: GroupTable, file: Path, progress: Progress) -> None:
    found = read_cell_table(file)
    if odd := _groups_unlike_their_cells(table, found):
        progress(
            f"note: {file.name} is not used: its cells do not add up to the decile table's "
            f"households and persons in {listing(odd)}. Write both with one 'samkit survey'"
        )
        return
    warehouse.insert("core.survey_cells", found.cells)
    for measure, items in found.items.items():
        amounts = items.records(found.cells["id"]).with_columns(measure=pl.lit(measure))
        warehouse.insert("core.survey_cell_items", amounts)


def _groups_unlike_their_cells(table: GroupTable, found: Cells) -> list[str]:
    sums = found.cells.group_by("household").agg(
        pl.col.weight.sum(), people=(pl.col.weight * pl.col.persons).sum()
    )
    gap = (pl.col.weight / pl.col.households - 1).abs() + (pl.col.people / pl.col.persons - 1).abs()
    both = table.groups.join(sums, on="household", how="full", coalesce=True)
    return sorted(both.filter(gap.fill_null(1) > _ROUNDING_OF_CELLS)["household"])


def _store_households(warehouse: Warehouse, survey: Survey, grouping: Grouping) -> None:
    members = assign_groups(survey, grouping)
    group = name_groups(members.groups)[members.position]
    households = survey.households.with_columns(
        _AREA, group["household"], group["decile"], welfare=welfare(survey, grouping)
    )
    declared = [name for name in tables()["core.households"].columns if name in households]
    warehouse.insert("core.households", households[declared])
    for measure, items in survey.items.items():
        amounts = items.records(households["id"]).with_columns(measure=pl.lit(measure))
        warehouse.insert("core.household_items", amounts)
