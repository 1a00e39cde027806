import json
import re
from pathlib import Path
from string import Formatter

import pytest

import samkit.report
from samkit.accounts import ROLES
from samkit.bundled import bundled
from samkit.cge.closure import CHOICES
from samkit.report.compose import SECTIONS
from samkit.report.language import Language, catalogue

FOLDER = Path(samkit.report.__file__).parent / "sections"
NAMES = [file.stem for file in sorted(FOLDER.glob("*.toml"))]


def fields(sentence):
    return {(name, form) for _, name, form, _ in Formatter().parse(sentence) if name}


def words(sentence):
    return "".join(literal for literal, *_ in Formatter().parse(sentence))


@pytest.mark.parametrize("name", ["common", *NAMES])
def test_every_sentence_has_its_persian(name):
    for key, entry in catalogue(name).items():
        assert set(entry) == {"en", "fa"}, key
        assert fields(entry["en"]) == fields(entry["fa"]), key
        if re.search("[a-z]{2}", words(entry["en"])):
            assert re.search("[ا-ی]", entry["fa"]), f"{key} is not in Persian"
        assert not re.search("[يك٠-٩]", entry["fa"]), f"{key} has Arabic letters or digits"
        assert not re.search(r"(?<!\w)[0-9]", words(entry["fa"])), f"{key} has Latin digits"


@pytest.mark.parametrize("name", [entry.name for entry in SECTIONS])
def test_every_sentence_that_a_section_asks_for_exists(name):
    source = (FOLDER / f"{name}.py").read_text(encoding="utf-8")
    keys = {"title", *re.findall(r'\.say\(\s*"(\w+)"', source)}
    assert [key for key in keys if not Language("fa", name).knows(key)] == []


def test_every_closure_and_kind_of_account_has_words():
    rules = CHOICES["investment"]
    assert {f"{key}_{c}" for key in CHOICES for c in CHOICES[key]} <= set(catalogue("runs"))
    assert {f"how_{rule}" for rule in rules} <= set(catalogue("finding"))
    assert {f"rule_{rule}" for rule in rules} <= set(catalogue("common"))
    assert {f"kind_{kind}" for kind in ROLES} <= set(catalogue("common"))
    assert {f"all_{kind}" for kind in ROLES} <= set(catalogue("sam"))


def test_every_bundled_gate_has_its_persian():
    translated = {entry["en"] for entry in catalogue("checks").values()}
    for file in bundled("expectations").glob("*.json"):
        checks = json.loads(file.read_text("utf-8"))["expectations"]
        assert {file.stem, *(check["description"] for check in checks)} <= translated


@pytest.mark.parametrize(
    ("value", "form", "english", "persian"),
    [
        (1234.5, ",.1f", "1,234.5", "۱٬۲۳۴٫۵"),
        (-3.94, "+.1f", "−3.9", "\u200e−۳٫۹"),
        (-0.004, "+.2f", "0.00", "۰٫۰۰"),
        (0.3, ".0%", "30%", "۳۰٪"),
        (0.038412, "amount", "0.0384", "۰٫۰۳۸۴"),
        (2e-9, ".0e", "2e−9", "\u2066۲×۱۰^−۹\u2069"),
        (float("nan"), ".1f", "–", "–"),
    ],
)
def test_numbers(value, form, english, persian):
    assert Language("en").number(value, form) == english
    assert Language("fa").number(value, form) == persian


def test_a_label_with_braces_is_not_a_field():
    assert Language().say("detailed", name="{detail}", detail="{0}") == "{detail} ({0})"


def test_a_long_list_is_cut():
    assert Language().join("abc") == "a, b and c"
    assert Language().join("abcde", most=3) == "a, b and 3 more"
