import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from samkit.formats.labels import clean_label, label_key
from samkit.formats.numbers import UnclearNumberError, decimal_mark, parse_number

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=200)
PERSIAN = str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹")
ARABIC = str.maketrans("0123456789", "٠١٢٣٤٥٦٧٨٩")


@pytest.mark.parametrize(
    ("text", "mark", "number"),
    [
        ("1,234,567.5", ".", 1234567.5),
        ("12,34,567", ".", 1234567),
        ("1.234.567,5", ",", 1234567.5),
        ("1\u202f234,5", ",", 1234.5),
        ("1'234.5", ".", 1234.5),
        ("(1,234.5)", ".", -1234.5),
        ("−7", ".", -7),
        ("7-", ".", -7),
        ("+.5", ".", 0.5),
        ("1,5E+03", ",", 1500),
        ("12.5%", ".", 0.125),
        ("-$1,200", ".", -1200),
        ("–", ".", 0),
        ("۱٬۲۳۴٫۵", ",", 1234.5),
        ("\u200f۱,۲۳۴/۵\u200e", ".", 1234.5),
        ("١٢٫٥", ".", 12.5),
    ],
)
def test_a_spelling_gives_its_number(text, mark, number):
    assert parse_number(text, mark) == number


@pytest.mark.parametrize(
    "text",
    [
        "",
        ".",
        "..",
        "nan",
        "inf",
        "1e400",
        "1_000",
        "0x10",
        "1,23",
        "1.2.3",
        "1/2/3",
        "(-5)",
        "1 2",
        "5²",
    ],
)
def test_other_text_is_no_number(text):
    assert parse_number(text, ".") is None


@pytest.mark.parametrize(
    ("texts", "mark"),
    [
        (["1,234", "0,5"], ","),
        (["1,234", "0,125"], ","),
        (["1,234", "2.5"], "."),
        (["1.234", "1.234.567"], ","),
        (["1,234", "56789"], ","),
        (["1.230", "56"], ","),
    ],
)
def test_other_numbers_settle_the_decimal_mark(texts, mark):
    assert decimal_mark(texts) == mark


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (["1,234", "56"], "could be 1234 or 1.234"),
        (["1,5", "2.5"], "use one mark throughout"),
        (["1/3", "2/3"], "a fraction or a Persian decimal"),
    ],
)
def test_what_could_be_two_numbers_is_refused(texts, message):
    with pytest.raises(UnclearNumberError, match=message):
        decimal_mark(texts)


@seeded
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_float_is_read_back_exactly(number):
    assert parse_number(repr(number), ".") == number
    assert parse_number(repr(number).replace(".", ","), ",") == number


@seeded
@given(
    st.lists(st.integers(-(10**14), 10**14), min_size=1, max_size=5),
    st.sampled_from([",.", ".,", " ,", "'.", "\u00a0.", "٬٫"]),
    st.sampled_from(["-{}", "({})", "−{}", "{}-"]),
    st.sampled_from([{}, PERSIAN, ARABIC]),
)
def test_any_house_style_is_read_without_being_named(cents, marks, negative, digits):
    def spell(amount):
        text = f"{abs(amount) // 100:,}.{abs(amount) % 100:02}".translate(
            str.maketrans(",.", marks)
        )
        return (negative.format(text) if amount < 0 else text).translate(digits)

    texts = [spell(amount) for amount in cents]
    mark = decimal_mark(texts)
    assert [parse_number(text, mark) for text in texts] == [amount / 100 for amount in cents]


@seeded
@given(st.text() | st.text("0123456789.,/٫ ()-+eE%'۱"), st.sampled_from(".,"))
def test_any_text_gives_a_finite_number_or_none(text, mark):
    number = parse_number(text, mark)
    assert number is None or math.isfinite(number)


@pytest.mark.parametrize(
    ("typed", "clean"),
    [
        ("\ufeff  Rest\u00a0of\nthe world ", "Rest of the world"),
        ("\u202bكشاورزي\u202c", "کشاورزی"),
        ("ﻧﻔﺖ", "نفت"),
        ("صنـــعت", "صنعت"),
        ("دهک ۱۰", "دهک 10"),
        ("بنگاه\u200cها", "بنگاه\u200cها"),
        ("Me\u0301nages", "Ménages"),
    ],
)
def test_a_label_has_one_spelling(typed, clean):
    assert clean_label(typed) == clean


@seeded
@given(st.text() | st.text("يكىaA \u200c\u200f\u0654\u0301ـ۱ﻻ"))
def test_cleaning_twice_changes_nothing(text):
    assert clean_label(clean_label(text)) == clean_label(text)


@seeded
@given(st.text("کیابن1ab", min_size=1), st.sampled_from(["", " ", "\u200e", "\u200c", "\u00a0"]))
def test_the_way_a_label_is_typed_does_not_change_its_key(label, filler):
    typed = filler + filler.join(label.upper().translate(str.maketrans("کی1", "كي۱"))) + filler
    assert label_key(typed) == label_key(label)
