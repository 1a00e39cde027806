import csv
import re
from xml.etree import ElementTree

import openpyxl
import pytest

from samkit import Project
from samkit.warehouse.store import updating
from tests.report.reader import Document

LABEL = r"=1+1 <b>$\x$ & 5%_"
CELLS = """receiver,payer,value
farm,food,100
food,farm,20
food,poor,25
food,rich,35
food,state,10
food,savings,15
food,world,25
labour,farm,50
land,farm,30
poor,labour,28
rich,labour,22
rich,land,30
duty,food,5
state,duty,5
state,rich,7
savings,poor,3
savings,rich,10
savings,state,2
world,food,25
"""
ACCOUNTS = [
    ("code", "kind", "role", "label"),
    ("farm", "activity", "", LABEL),
    ("food", "commodity", "", "Food"),
    ("labour", "factor", "labour", ""),
    ("land", "factor", "capital", ""),
    ("poor", "household", "", f"{LABEL}!"),
    ("rich", "household", "", "Rich"),
    ("state", "government", "", ""),
    ("duty", "tax", "import", ""),
    ("savings", "capital", "", ""),
    ("world", "world", "", ""),
]
SETTINGS = (
    f"title = '{LABEL}'\nnote = '{LABEL}'\naccounts = 'accounts.csv'\n[sam]\nfile = 'sam.csv'\n"
)


@pytest.fixture
def island(tmp_path):
    """A made-up SAM with no survey, no paper and awkward labels."""
    (tmp_path / "sam.csv").write_text(CELLS)
    (tmp_path / "samkit.toml").write_text(SETTINGS)
    with (tmp_path / "accounts.csv").open("w", newline="") as file:
        csv.writer(file).writerows(ACCOUNTS)
    return Project(tmp_path)


def test_the_demo_writes_every_section_and_says_that_the_sam_is_an_estimate(studied):
    report = Document(studied / "report.html")
    expected = ["finding", "effects", "paper", "runs", "sam", "balancing", "assumptions", "survey"]
    assert [name for name in report.sections if name in expected] == expected
    assert report.sections[0] == "finding"
    assert "This SAM is an estimate" in report.text
    assert "Out of date" not in report.text
    assert not {"None", "nan", "–"} & set(report.pieces)


def test_the_persian_report_is_persian(studied):
    report = Document(studied / "fa.html")
    assert report.tags[0] == ("html", {"lang": "fa", "dir": "rtl"})
    assert {"ایران، سال ۱۳۹۰", "دهک ۱ شهری"} <= set(report.pieces)
    english = [piece for piece in report.pieces if re.search(r"([A-Za-z]+ ){2}[a-z]{3}", piece)]
    assert english == [], "add their Persian to the catalogue, or to the project's persian.csv"


def test_a_second_demo_keeps_edits(studied_copy, run):
    settings = studied_copy / "samkit.toml"
    edited = settings.read_text("utf-8").replace('title = "Iran', 'title = "My Iran')
    settings.write_text(edited, "utf-8")
    outcome = run("demo", studied_copy)
    assert outcome.status == 0
    assert "Real consumption" in outcome.out
    assert str(studied_copy / "report.html") in outcome.err
    assert settings.read_text("utf-8") == edited
    assert "My Iran" in Document(studied_copy / "report.html").text


def test_the_demo_leaves_another_project_alone(island, run):
    outcome = run("demo", island.folder)
    assert (outcome.status, "already holds" in outcome.err) == (1, True)
    assert (island.folder / "samkit.toml").read_text() == SETTINGS


def test_a_plain_sam_before_and_after_a_run(island):
    island.build()
    report = Document(island.report())
    assert report.sections == ["sam", "balancing", "survey", "checks"]
    assert "No scenario has been run yet" in report.text

    island.simulate(shocks={"tariff": "-50%"})
    report = Document(island.report())
    assert "With a 50% fall in tariff rates, households' real consumption" in report.text
    assert report.text.count("Every run: The Gini takes household accounts as equal") == 1
    assert not re.search("Iran|Falahati|published|devaluation|Out of date", report.text)

    (island.folder / "sam.csv").write_text(re.sub(r"(\d)\n", r"\g<1>0\n", CELLS))
    island.build()
    report = Document(island.report())
    assert report.text.count("Out of date: the SAM has changed") >= 3


def test_labels_stay_text_in_every_file(island):
    island.build()
    island.simulate(shocks={"tariff": "-50%"})
    files = island.folder / "files"
    report = Document(island.report(files=files))
    assert report.pieces.count(LABEL) >= 4
    assert "=1+1 $" not in report.text
    figure = ElementTree.parse(files / "figure-01-finding.svg")
    assert f"{LABEL}!" in [node.text for node in figure.findall(".//{*}text")]
    book = openpyxl.load_workbook(files / "tables.xlsx")
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert any(LABEL in str(cell.value) for cell in cells)
    assert {cell.data_type for cell in cells} == {"s", "n"}
    escaped = r"=1+1 \textless{}b\textgreater{}\$\textbackslash{}x\$ \& 5\%\_"
    assert escaped in (files / "tables.tex").read_text("utf-8")


def test_the_files_match_the_page(studied):
    tags = [tag for tag, _ in Document(studied / "fa.html").tags]
    book = openpyxl.load_workbook(studied / "fa" / "tables.xlsx")
    assert len(book.sheetnames) == tags.count("table")
    assert len(list((studied / "fa").glob("*.svg"))) == tags.count("svg")
    latex = (studied / "fa" / "tables.tex").read_text("utf-8")
    assert latex.count(r"\begin{longtable}") == tags.count("table")
    stored = Project(studied).sql(
        "SELECT value FROM results.headline WHERE scenario = 'devaluation_10' AND area = 'all' "
        "AND closure = 'paper' AND indicator = 'Real consumption' AND model = 'standard'"
    )
    assert book.worksheets[0]["C3"].value == stored.item()


def test_a_warehouse_without_the_reports_tables_still_reports(island):
    island.build()
    with updating(island.folder) as warehouse:
        for table in ("core.papers", "core.published", "core.translations", "sam.model_steps"):
            warehouse.execute(f"DROP TABLE IF EXISTS {table}")
    assert "sam" in Document(island.report(language="fa")).sections


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ((), 1, "run 'samkit build' first"),
        (("--language", "de"), 2, "choose from en, fa"),
        (("-o", "warehouse.duckdb"), 2, "end its name with .html"),
    ],
)
def test_a_wrong_command_is_one_message(island, run, arguments, status, message):
    outcome = run("report", "-p", island.folder, *arguments)
    assert (outcome.status, outcome.err.count("\n")) == (status, 1)
    assert message in outcome.err


def test_a_published_figure_given_twice_names_its_line(island, run):
    (island.folder / "paper.csv").write_text("variable,value\nYG,1\nYG,2\n")
    paper = "[[report.papers]]\nmodel = 'standard'\ncitation = 'A'\nfigures = 'paper.csv'\n"
    (island.folder / "samkit.toml").write_text(SETTINGS + paper)
    outcome = run("build", "-p", island.folder)
    assert outcome.status == 1
    assert re.search(r"paper.csv, \w+ 3: this figure is given twice", outcome.err)
