"""Published SAMs, from the file to a devaluation with nothing edited."""

import pytest

from samkit import Project

COUNTRIES = {
    "nexus_kenya_2019.csv": (None, 42, 42, 10, {"split_margin"}),
    "nexus_ethiopia_2022.csv": (None, 42, 42, 10, {"split_margin"}),
    "south_africa_sam_2015.xlsx": (
        "Micro SAM 2015",
        *(62, 104, 14),
        {"split_margin", "net_re_exports", "drop_self_payment"},
    ),
}


@pytest.mark.parametrize("name", COUNTRIES)
def test_it_replicates_and_solves_a_devaluation(data, tmp_path, name):
    sheet, activities, commodities, households, steps = COUNTRIES[name]
    project = Project.init(tmp_path, sam=data / "tables" / name, sheet=sheet)
    project.build()
    kinds = dict(project.sql("SELECT kind, count(*) FROM sam.accounts GROUP BY 1").rows())
    assert (kinds["activity"], kinds["commodity"]) == (activities, commodities)
    assert kinds["household"] == households
    assert set(project.sql("SELECT step FROM sam.model_steps")["step"]) == steps

    levels = project.simulate("devaluation_10")
    runs = project.sql("SELECT * FROM results.runs WHERE capital = 'specific'")
    assert runs.height == 3
    assert runs["benchmark_residual"].max() < 1e-9
    for variable, sign in (("REXP", 1), ("RIMP", -1), ("FSAV", -1)):
        rows = levels.filter(variable=variable)
        assert (sign * (rows["value"] - rows["base"])).min() > 0
