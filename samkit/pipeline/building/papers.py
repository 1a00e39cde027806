"""Loading what only the report uses: published results, and the project's Persian."""

import polars as pl

from samkit.errors import InputError
from samkit.formats.tables import read_records
from samkit.pipeline import Progress
from samkit.settings.project import ProjectSettings
from samkit.settings.report import PaperSettings
from samkit.warehouse.database import Warehouse

_KEYS: dict[str, type] = {
    "scenario": str,
    "shocks": str,
    "closure": str,
    "period": int,
    "index1": str,
    "index2": str,
}


def load_papers(warehouse: Warehouse, settings: ProjectSettings, progress: Progress) -> None:
    if file := settings.report.translations:
        texts = read_records(file, {"text": str, "fa": str})
        warehouse.insert("core.translations", texts.drop("place"))
    for paper in settings.report.papers:
        remarks = []
        if paper.remarks:
            texts = read_records(paper.remarks, {"text": str}, {"fa": str}).drop("place")
            warehouse.insert("core.translations", texts.drop_nulls())
            remarks = texts["text"].to_list()
        warehouse.execute(
            "INSERT INTO core.papers VALUES (?, ?, ?)", paper.model, paper.citation, remarks
        )
        origin = {"model": pl.lit(paper.model), "file": pl.lit(settings.name_of(paper.figures))}
        warehouse.insert("core.published", _figures(paper).with_columns(**origin))


def _figures(paper: PaperSettings) -> pl.DataFrame:
    figures = read_records(paper.figures, {"variable": str, "value": float}, _KEYS)
    repeated = figures.filter(~pl.struct("variable", *_KEYS).is_first_distinct())
    if repeated.height:
        raise InputError.at(paper.figures, repeated["place"][0], "this figure is given twice")
    return figures
