"""The project file reaches every feature of balancing."""

import pytest

from samkit import SAM, Project, SamkitError
from samkit.balance.methods import balance_sam

PRIOR = """\
,farm,food,labour,urban,rural
farm,0,104,0,0,0
food,20,0,0,50,27
labour,80,0,0,0,0
urban,0,0,48,0,2
rural,0,0,30,3,0
"""
ACCOUNTS = """\
code,kind,role
farm,activity,
food,commodity,
labour,factor,labour
urban,household,
rural,household,
"""


@pytest.fixture
def build(tmp_path):
    """Build with this ``[balance]`` section, and return a function that queries the result."""

    def built(section, controls="", **options):
        head = 'accounts = "accounts.csv"\n[sam]\nfile = "sam.csv"\n[balance]\n'
        files = {"sam.csv": PRIOR, "accounts.csv": ACCOUNTS, "controls.csv": controls}
        for name, text in (files | {"samkit.toml": head + section}).items():
            (tmp_path / name).write_text(text)
        project = Project(tmp_path)
        return project.build(**options), lambda query: project.sql(query).rows()

    return built


def test_blocks_totals_and_controls_by_code_and_kind(build):
    sam, query = build(
        """
        error = 0.1
        totals = { farm = 102 }
        control_files = ["controls.csv"]
        blocks = [
            { cells = "labour <- kind:activity", fixed = true },
            { cells = "kind:household <- kind:household", error = 0.5, at_most = 2.5 },
        ]
        [[balance.controls]]
        name = "rural share"
        cells = "food <- rural"
        per = "food <- kind:household"
        at_least = 0.45
        """,
        "name,cells,value,error,source\nurban wages,urban <- labour,46,0.02,A survey\n",
    )
    assert (sam["labour", "farm"], sam["farm", "food"]) == (80, pytest.approx(102))
    assert sam["rural", "urban"] <= 2.5
    assert sam["food", "rural"] == pytest.approx(0.45 * 80)
    wages = sam["urban", "labour"]
    assert query("SELECT source, target, prior, value, error, pull FROM sam.controls")[0] == (
        pytest.approx(("A survey", 46, 48, wages, 0.92, (wages - 46) / 0.92))
    )
    assert query("SELECT file, place FROM core.controls") == [
        ("controls.csv", "line 2"),
        ("samkit.toml", "balance.controls[1]"),
    ]
    unexplained = query(
        "SELECT sum(abs(x)) FROM (SELECT sum(value) AS x FROM ("
        " SELECT receiver, payer, value FROM sam.prior UNION ALL"
        " SELECT receiver, payer, value FROM sam.balancing_parts UNION ALL"
        " SELECT receiver, payer, -value FROM sam.national) GROUP BY receiver, payer)"
    )
    assert unexplained[0][0] < 1e-10


def test_each_method_gives_its_own_balanced_sam(build):
    sections = ['method = "ce"', 'method = "ls"', 'method = "support"']
    sections += ['method = "support"\ncoefficient_columns = ["kind:activity"]']
    sams = [build(section)[0] for section in sections]
    assert all(sam.receipts == pytest.approx(sam.payments, rel=1e-12) for sam in sams)
    assert len({round(sam["food", "farm"], 6) for sam in sams}) == len(sections)


def test_a_scaling_owes_its_changes_to_the_totals(build):
    said = []
    sam, query = build('method = "gras"\ntotals = { farm = 100, food = 100 }', progress=said.append)
    assert "Accounts with no known total (3) take the mean of their row and column." in said
    assert sam.receipts == pytest.approx([100, 100, 79, 51.5, 31])
    assert query("SELECT DISTINCT cause FROM sam.balancing_parts") == [("totals",)]


def test_a_scaling_says_what_it_ignores_and_where_its_totals_come_from():
    said = []
    prior = SAM("abc", [[0, 4, 0], [1, 0, 1], [2, 0, 0]])
    balance_sam(prior, "ras", {}, said.append, bounds={("a", "b"): (None, 3)})
    assert said[0] == "warning: ras ignores the bounds on 1 of the cells."
    assert "take it from cross-entropy" in said[1]


def test_least_squares_works_out_unknown_cells_and_their_errors(build):
    sam, query = build(
        """
        method = "ls"
        blocks = [
            { cells = "* <- *", fixed = true },
            { cells = "farm <- food", error = 0.1 },
            { cells = "labour <- farm + kind:household <- labour", unknown = true },
            { cells = "food <- urban + food <- labour", unknown = true },
            { cells = "food <- labour", fixed = true },
        ]
        """
    )
    assert (sam["labour", "farm"], sam["food", "urban"]) == pytest.approx((84, 57))
    errors = {(r, p): x for r, p, x in query("FROM sam.standard_errors")}
    assert errors["labour", "farm"] == pytest.approx(10.4)
    parts = "SELECT sum(value) FROM sam.balancing_parts WHERE receiver = 'labour'"
    assert query(parts) == [(pytest.approx(84 - 80),)]


@pytest.mark.parametrize(
    ("section", "controls", "message"),
    [
        ("", "x,food <- urbn,1", "controls.csv, line 2: unknown account 'urbn'; did you mean"),
        ("", "x,food <- urban,", "controls.csv, line 2: control 'x' needs a value"),
        ("", "x,food <- kind:world,1", "line 2: 'food <- kind:world' names no cell"),
        ("", "x,food <- urban,1\nx,food <- rural,1", "line 3: the name 'x' is also used in"),
        ("", "x,farm <- food,90\ny,labour <- farm,95", "control 'x', control 'y'"),
        ("totals = { frm = 1 }", "", "balance.totals: unknown account 'frm'"),
        ('blocks = [{ cells = "farm", fixed = true }]', "", "balance.blocks[1].cells: write"),
        ('blocks = [{ cells = "* <- *" }]', "", "balance.blocks[1]: give error, fixed"),
        ('blocks = [{ cells = "* <- *", unknown = true }]', "", "need the method 'ls'"),
        (
            'controls = [{ name = "x", cells = "food <- *", per = "farm <- rural", value = 1 }]',
            "",
            "balance.controls[1]: 'x' divides by 'farm <- rural', which is empty",
        ),
        ('method = "ras"', "", "the method 'ras' cannot use control_files"),
    ],
)
def test_mistakes_name_their_place(build, section, controls, message):
    with pytest.raises(SamkitError) as refusal:
        build(f'control_files = ["controls.csv"]\n{section}', f"name,cells,value\n{controls}\n")
    assert message in str(refusal.value)
