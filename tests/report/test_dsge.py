import re
import shutil

import duckdb
import pytest

from samkit import Project
from samkit.report.blocks import Figure, Paragraph, Table
from samkit.report.language import Language
from samkit.report.page import Page
from samkit.report.sections import dsge
from samkit.report.sections.dsge_paper import agreement
from samkit.warehouse.store import reading


def section(folder, language="en"):
    with reading(folder) as warehouse:
        return list(dsge.blocks(Page(warehouse, Language(language, "dsge"))))


def prose(blocks):
    return " ".join(block.text for block in blocks if isinstance(block, Paragraph))


def test_the_episodes_hold_the_stored_means_and_the_text_names_the_disagreements(iran_dsge):
    blocks = section(iran_dsge)
    assert sum(isinstance(block, Figure) for block in blocks) == 3
    [episodes] = [b for b in blocks if isinstance(b, Table) and "episodes" in b.caption]
    mean = Project(iran_dsge).sql(
        "SELECT avg(value) FROM results.levels WHERE variable = 'misalignment' "
        "AND scenario = 'paper' AND index1 = 'market' AND period BETWEEN 1385 AND 1391"
    )
    assert episodes.rows[5][:3] == ["1385–1391", "Severely overvalued", pytest.approx(mean.item())]
    differing = [row[0] for row in episodes.rows if row[3] == "Disagrees"]
    assert f"We disagree on {Language().join(differing)}." in prose(blocks)


def test_the_persian_has_no_english(iran_dsge):
    assert re.findall("[A-Za-z]+", prose(section(iran_dsge, "fa"))) == []


def test_without_a_paper_and_with_changed_series(iran_dsge, tmp_path):
    folder = shutil.copytree(iran_dsge, tmp_path / "iran")
    with duckdb.connect(folder / "warehouse.duckdb") as connection:
        connection.execute("DELETE FROM core.published; DELETE FROM core.series WHERE year = 1400")
    text = prose(section(folder))
    assert text.startswith(
        "Out of date: the series have changed since these scenarios were run: latest."
    )
    assert "paper" not in text


@pytest.mark.parametrize(
    ("values", "theirs", "verdict"),
    [
        ([0, 20, 20], "severely_overvalued", "agrees"),
        ([0, 8, 8], "severely_overvalued", "same_sign"),
        ([0, -8, -8], "mildly_overvalued", "differs"),
        ([0, -2, -2], "undervalued", "same_sign"),
        ([0, 9, 9], "aligned", "differs"),
        ([-20, 30, 10], "narrowing", "agrees"),
        ([5, 0, -10], "narrowing", "differs"),
    ],
)
def test_agreement(values, theirs, verdict):
    assert agreement(dict(enumerate(values)), range(1, 3), theirs) == verdict
