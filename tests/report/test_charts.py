from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest

from samkit.report import charts
from samkit.report.charts import Point
from samkit.report.language import Language

LABEL = r"$\x$ </text><b>&农"
POINTS = [
    Point(x, y, series, LABEL, y - 1, y + 1)
    for series in (LABEL, "_other")
    for x, y in [(1, -2.0), (2, 3.0)]
]
DRAWINGS = {
    "bars": lambda language: charts.bars(language, POINTS, LABEL, "y"),
    "stacked": lambda language: charts.stacked_bars(language, POINTS, "x", LABEL, total="_other"),
    "lines": lambda language: charts.lines(language, POINTS, "x", "y"),
    "intervals": lambda language: charts.intervals(language, POINTS, "x\x01"),
    "heat": lambda language: charts.heat_map(
        language, np.array([[0, 5.0], [-1, 0]]), [LABEL, "_other"], ["a", "b"], "scale"
    ),
}


def texts(svg):
    return [node.text for node in ElementTree.fromstring(svg).findall(".//{*}text")]


@pytest.mark.parametrize("kind", DRAWINGS)
def test_labels_stay_text_and_digits_are_persian(kind):
    found = texts(DRAWINGS[kind](Language("fa")))
    assert {LABEL, "_other"} <= set(found)
    assert not any(letter in "0123456789" for text in found for letter in text)
    assert any("۱" in text or "۲" in text for text in found)


def test_a_users_matplotlib_settings_change_nothing():
    plain = DRAWINGS["bars"](Language())
    with matplotlib.rc_context({"text.usetex": True, "axes.facecolor": "black"}):
        assert DRAWINGS["bars"](Language()) == plain


def test_gains_and_losses_stack_apart():
    points = [Point(1, y, str(index)) for index, y in enumerate([30, -20, 30, -20, -20])]
    assert {"60", "−60"} <= set(texts(charts.stacked_bars(Language(), points, "x", "y")))


def test_a_large_matrix_is_labelled_by_group():
    groups = ["activity"] * 100 + ["commodity"] * 100
    labels = [f"account {index}" for index in range(200)]
    found = texts(charts.heat_map(Language(), np.eye(200), labels, groups, "scale"))
    assert found.count("commodity") == 2
    assert "account 0" not in found
