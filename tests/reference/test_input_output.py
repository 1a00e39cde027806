"""Published symmetric tables, inverses and multipliers."""

import json

import numpy as np
import pandas as pd
import pytest

from samkit import Project
from samkit.bundled import bundled
from samkit.formats.published.reader import read_cells
from samkit.leontief.multipliers import decompose, leontief_inverse
from samkit.leontief.symmetric import transformation
from samkit.settings.tables import TableSettings
from tests.projects import edit, write_project

INSTITUTIONS = bundled("raw") / "supply-use"


def matrix(cells, rows="row", columns="column", values="value"):
    long = pd.DataFrame(cells.to_dict(as_series=False))
    return long.pivot(index=rows, columns=columns, values=values).fillna(0)


def read(file, **layout):
    return matrix(read_cells(TableSettings(file=file, **layout)))


def moved(project):
    """How far balancing moved the published figures in all, which must be mere rounding."""
    query = "SELECT sum(abs(value - prior)), sum(abs(value)) FROM sam.adjustments"
    [(change, size)] = project.sql(query).rows()
    assert change < 1e-7 * size
    return change


def symmetric_project(folder, file, layout, sectors, headings):
    """A project for a symmetric table. ``sectors`` maps its rows' codes to its columns'."""
    keys = "\n".join(f"{key} = {json.dumps(value)}" for key, value in layout.items())
    own = [f'"{kind[0]}_{code}",{kind},,' for kind in ("activity", "commodity") for code in sectors]
    accounts = (INSTITUTIONS / "accounts.csv").read_text(encoding="utf-8")
    files = {
        "samkit.toml": 'accounts = "accounts.csv"\nassumptions = "assumptions.csv"\n'
        f'[input_output]\nfile = {json.dumps(str(file))}\nsectors = "sectors.csv"\n'
        f'headings = "headings.csv"\n{keys}',
        "accounts.csv": accounts + "\n".join([*own, "c_imports,commodity,,"]),
        "assumptions.csv": (INSTITUTIONS / "assumptions.csv").read_text(encoding="utf-8"),
        "sectors.csv": "code,column,activity,commodity\n"
        + "\n".join(f'"{r}","{c}","a_{r}","c_{r}"' for r, c in sectors.items()),
        "headings.csv": "axis,code,role,account\n"
        + "\n".join(
            f'{axis},"{code}",{role}' for (axis, role), codes in headings.items() for code in codes
        ),
    }
    return Project(write_project(folder, files))


def test_the_leontief_inverse_is_the_one_the_ons_publishes(data, tmp_path):
    file = data / "tables/ons_iot_2020.xlsx"
    published = read(file, sheet="Leontief", range="C8:DC112", row_codes="A", column_codes=5)
    layout = {"sheet": "IOT", "range": "C7:DO120", "row_codes": ["A", "B"], "column_codes": 4}
    layout |= {"rounding": 1e-6, "total": 1_367_073}
    headings = {
        ("row", "sector_total,"): ["_T"],
        ("row", "imports,c_imports"): ["Use of imported products, cif"],
        ("row", "product_tax,"): ["Taxes less subsidies on products"],
        ("row", "memo,"): ["Total intermediate use at purchaser's prices", "GVA"],
        ("row", "value_added,labour"): ["D1"],
        ("row", "value_added,capital"): ["GOS & MI"],
        ("row", "value_added,tax_activity"): ["D29-D39"],
        ("row", "total,"): ["P1"],
        ("column", "sector_total,"): ["_T"],
        ("column", "memo,"): ["P3 S1"],
        ("column", "final_demand,government"): ["P3 S13"],
        ("column", "final_demand,households"): ["P3 S14", "P3 S15"],
        ("column", "final_demand,savings"): ["P51G", "P53"],
        ("column", "final_demand,stocks"): ["P52"],
        ("column", "final_demand,world"): ["P61EU", "P61RW", "P62"],
        ("column", "total,"): ["TU"],
    }
    sectors = {code: code for code in published.index}
    project = symmetric_project(tmp_path, file, layout, sectors, headings)
    project.build()
    ours = matrix(project.multipliers("leontief"), "account", "injection", "multiplier")
    names = [f"a_{code}" for code in sectors]
    assert np.abs(ours.loc[names, names].to_numpy() - published.to_numpy()).max() < 1e-10


def test_the_oecd_table_of_belgium_builds(data, tmp_path):
    file = data / "tables/oecd_belgium_2020.csv"
    table = pd.read_csv(file, index_col=0)
    sectors = {code: code.replace("TTL_", "D") for code in table.index[:50]}
    headings = {
        ("row", "imports,world"): ["TXS_IMP_FNL"],
        ("row", "product_tax,"): ["TXS_INT_FNL"],
        ("row", "memo,"): ["TTL_INT_FNL"],
        ("row", "value_added,capital"): ["VALU"],
        ("row", "total,"): ["OUTPUT"],
        ("column", "final_demand,households"): ["HFCE", "NPISH", "DPABR"],
        ("column", "final_demand,government"): ["GGFC"],
        ("column", "final_demand,savings"): ["GFCF"],
        ("column", "final_demand,stocks"): ["INVNT"],
        ("column", "final_demand,world"): ["CONS_NONRES", "EXPO"],
        ("column", "negative_imports,world"): ["IMPO"],
    }
    # In this file the inputs of some services miss their output, by up to 0.6%.
    layout = {"range": "B2:BH56", "rounding": 600}
    project = symmetric_project(tmp_path, file, layout, sectors, headings)
    assert sum(code.startswith("a_") for code in project.build().codes) == 47
    prior = matrix(project.sql("FROM sam.prior"), "receiver", "payer")
    assert prior.loc["capital"].sum() == pytest.approx(table.loc["VALU"].sum())
    imports = prior.loc["world", prior.columns.str.startswith("c_")].sum()
    assert imports == pytest.approx(-table["IMPO"].iloc[:50].sum())


def test_the_central_banks_file_gives_the_bundled_figures(data):
    names = {f"C{letter}": f"urban_{i:02}" for i, letter in enumerate("OPQRSTUVWX", start=1)}
    rural = ["CY", "CZ", *(f"D{letter}" for letter in "ABCDEFGH")]
    names |= {column: f"rural_{i:02}" for i, column in enumerate(rural, start=1)}
    names |= {"DJ": "non_profits", "DK": "government", "DL": "investment", "DM": "exports"}
    names |= {"DN": "imports", "DO": "stocks", "DQ": "total_use", "94": "product_taxes"}
    names |= {"96": "wages", "97": "other_taxes", "98": "net_surplus", "99": "depreciation"}
    published = read(
        data / "iran/io/cbi_io_1395_activity_89.csv",
        range="C4:DQ101",
        row_codes=["B", "A"],
        column_codes=[3, 2],
        names=names | {"101": "output"},
    ).rename(index=lambda code: code.zfill(2), columns=lambda code: code.zfill(2))
    for project in ("iran-1390", "iran-1395"):
        ours = read(bundled("raw") / project / "input_output_1395.csv")
        differences = published.loc[ours.index, ours.columns] - ours
        # The bundled file leaves out the totals of the rows of value added.
        differences.loc["wages":, "total_use"] = 0
        assert ours.shape == (95, 116)
        assert not differences.to_numpy().any()


def test_model_b_gives_croatias_official_table(data, tmp_path):
    file = data / "tables/croatia_2010.xlsx"
    Project.init(tmp_path, supply=file, use=file)
    # The use table at basic prices stands under the one proposed, and has a row of taxes.
    for old, new in [
        ("C88:CF165", "C175:CF254"),
        ("C88:BO152", "C175:BO239"),
        ('"87", "86", "85"', '"174"'),
    ]:
        edit(tmp_path / "samkit.toml", old, new)
    for old, new in [
        ("P118,margin,margins", "P118,memo,"),
        ("D21_M_D31,product_tax,tax_sales", "D21_M_D31,memo,"),
        ("SUPPP,total", "SUPPP,memo"),
        ("use,row,D1,", "use,row,D21_M_D31,product_tax,,,\nuse,row,P2PP (2),memo,,,\nuse,row,D1,"),
    ]:
        edit(tmp_path / "headings.csv", old, new)
    project = Project(tmp_path)
    project.build()
    table = project.symmetric("B").filter(part="intermediate")
    ours = matrix(table, "row_account", "column_account")
    official = read(file, range="C431:BO495", row_codes="A", column_codes=430)
    official.index = [f"c_{code[4:].replace('-', '_')}" for code in official.index]
    official.columns = [f"c_{code.replace('-', '_')}" for code in official.columns]
    assert ours.shape == (64, 64)
    assert (ours - official.loc[ours.index, ours.columns]).abs().to_numpy().max() < moved(project)


def test_model_b_on_croatias_figures_as_published(data):
    file = data / "tables/croatia_2010.xlsx"
    supply, use, official = (
        read(file, range=f"C{top}:BO{top + 64}", row_codes="A").to_numpy() for top in (6, 175, 431)
    )
    assert np.abs(use @ transformation(supply, "B") - official).max() < 1e-8


@pytest.mark.parametrize("model", "ABCD")
def test_the_models_give_the_un_handbooks_tables(data, model):
    case = json.loads((data / "reference/sut_to_iot_models_abcd/case.json").read_text())
    change = transformation(np.array(case["inputs"]["supply"]), model)
    sources = {"Sd": "use_dom", "Sm": "use_imp", "Yd": "final_dom", "E": "gva"}
    for name, printed in case["expected_published"][model].items():
        given = np.array(case["inputs"][sources[name]])
        ours = given @ change if model in "AB" else change @ given
        assert ours == pytest.approx(np.array(printed), abs=case["tolerance"])


def test_the_decomposition_is_the_thai_references(data, tmp_path):
    case = data / "reference/multipliers_thailand_2004"
    accounts = (
        "code,kind,role ACT,activity, COM,commodity, Labor,factor,labour Capital,factor,capital "
        "HH,household, ENT,enterprise, Govt,government, Itax,tax,activity Ttax,tax,import "
        "Dtax,tax,direct CapAcct,capital, ROW,world,"
    )
    files = {
        "samkit.toml": f'accounts = "a.csv"\n[sam]\nfile = {json.dumps(str(case / "sam.csv"))}',
        "a.csv": accounts.replace(" ", "\n"),
    }
    project = Project(write_project(tmp_path, files))
    project.build()
    table = project.multipliers().filter("endogenous")
    sam = pd.read_csv(case / "sam.csv", index_col=0)
    shares = (sam / sam.sum()).to_numpy()[:6, :6]
    parts = vars(decompose(shares, np.array([0, 0, 1, 1, 2, 2])))
    parts["multiplier"] = leontief_inverse(shares)
    names = {"M_a": "multiplier", "M_a1": "m1", "M_a2": "m2", "M_a3": "m3"}
    names |= {"T_mat": "transfer", "O": "open_loop", "C": "closed_loop"}
    for name, column in names.items():
        theirs = pd.read_csv(case / f"{name}.csv", index_col=0)
        assert np.abs(parts[column] - theirs.to_numpy()).max() < 1e-10, name
        # The build first balances the file's rounded figures.
        stored = matrix(table, "account", "injection", column)
        assert (stored - theirs).abs().to_numpy().max() < 1e-8, name
