"""Numbers as people write them.

``1,234`` means one thing in London and another in Berlin, so the decimal mark is settled once for
all the numbers of a table, and each is then read with it.
"""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from samkit.formats.labels import clean_label

Mark = Literal[".", ","]
_MARKS: tuple[Mark, Mark] = (".", ",")

_SIGNS = str.maketrans("−–—‐‑‒―－٬،’٪", "--------'''%")
_CURRENCY = re.compile(r" ?[$€£¥₹] ?")
_SLASH = re.compile(r"([0-9,']+)/([0-9]+)")
_FRACTION = re.compile(r"([1-9][0-9]{0,2})/([1-9][0-9]{0,2})")


def _pattern(mark: str, groups: str) -> re.Pattern[str]:
    # The second form of the whole part is India's: 12,34,567.
    whole = (
        rf"[1-9]\d{{0,2}}(?:[{groups}]\d{{3}})+"
        rf"|[1-9]\d?(?:[{groups}]\d\d)+[{groups}]\d{{3}}|\d*"
    )
    return re.compile(rf"({whole})(?:[{mark}٫](\d*))?(?:[eE]([+-]?\d{{1,3}}))?( ?%)?", re.ASCII)


_PATTERNS = {".": _pattern(".", ", '"), ",": _pattern(",", ". '")}
_PLAIN = re.compile(r"-?\d{1,30}(\.\d+)?", re.ASCII)


class UnclearNumberError(ValueError):
    """A text that could be either of two numbers."""

    def __init__(self, text: str, problem: str) -> None:
        super().__init__(problem)
        self.text = text


def parse_number(text: str, mark: Mark = ".") -> float | None:
    """The finite number that the text spells with this decimal mark, or None. A dash is zero."""
    if plain := _PLAIN.fullmatch(text):
        if mark == "." or not plain[1]:
            return float(text)
        if len(plain[1]) != len(".000"):
            return None
    text = _CURRENCY.sub("", clean_label(text).translate(_SIGNS))
    if text in ("-", "--", "---"):
        return 0.0
    sign, digits = _split_sign(text)
    if slashed := _SLASH.fullmatch(digits):
        digits = slashed[1].replace(",", "'") + "٫" + slashed[2]
    found = _PATTERNS["." if "٫" in digits else mark].fullmatch(digits)
    if not found or not (found[1] or found[2]):
        return None
    whole = re.sub(r"\D", "", found[1])
    exponent = int(found[3] or 0) - (2 if found[4] else 0)
    number = float(f"{sign}{whole or 0}.{found[2] or 0}e{exponent}")
    return number if math.isfinite(number) else None


@lru_cache(maxsize=1 << 16)
def is_number(text: str) -> bool:
    """Whether the text is a number with either decimal mark."""
    return parse_number(text, ".") is not None or parse_number(text, ",") is not None


def decimal_mark(texts: Iterable[str], usual: Mark | None = None) -> Mark:
    """The decimal mark that these numbers share. ``usual`` decides where they do not."""
    distinct = list(dict.fromkeys(texts))
    _refuse_fractions(distinct)
    proof: dict[Mark, str] = {}
    unclear = []
    for text in distinct:
        if "." in text or "," in text:
            point, comma = parse_number(text, "."), parse_number(text, ",")
            if (point is None) != (comma is None):
                proof.setdefault("." if comma is None else ",", text)
            elif point != comma:
                unclear.append(text)
        elif "٫" in text:
            usual = "."
    if len(proof) == 2:
        problem = f"'{proof[',']}' has a decimal comma, but '{proof['.']}' has a decimal point"
        raise UnclearNumberError(proof[","], f"{problem}; use one mark throughout")
    if proof or not unclear:
        return next(iter(proof), ".")
    if mark := usual or _mark_from_habits(unclear, distinct):
        return mark
    point, comma = (parse_number(unclear[0], each) for each in _MARKS)
    raise UnclearNumberError(
        unclear[0],
        f"'{unclear[0]}' could be {point:g} or {comma:g}, and no other number shows the decimal "
        "mark; write one number with two or four decimals, or drop the thousands separators",
    )


def _mark_from_habits(unclear: list[str], texts: list[str]) -> Mark | None:
    """Tell a separator before three digits by how the table writes its whole numbers."""
    used = [mark for mark in _MARKS if any(mark in text for text in unclear)]
    if len(used) > 1:
        return None
    whole = [text.lstrip("-") for text in texts if text.lstrip("-").isdecimal()]
    if any(len(text) > 3 for text in whole):
        return used[0]  # Thousands are not grouped here.
    if set(whole) - {"0"} and any(text.rstrip(")").endswith("0") for text in unclear):
        return "," if used[0] == "." else "."  # Decimals are not padded with zeros here.
    return None


def _refuse_fractions(texts: list[str]) -> None:
    """A slash is the Persian decimal mark, unless every use of it could be a share such as 1/3."""
    slashed = [text for text in texts if "/" in text and is_number(text)]
    parts = [_FRACTION.fullmatch(text) for text in slashed]
    if slashed and all(part and int(part[1]) < int(part[2]) for part in parts):
        problem = f"'{slashed[0]}' could be a fraction or a Persian decimal; use a decimal point"
        raise UnclearNumberError(slashed[0], problem)


def _split_sign(text: str) -> tuple[str, str]:
    if text.startswith("(") and text.endswith(")"):
        return "-", text[1:-1].strip()
    if text.startswith(("-", "+")):
        return text[0], text[1:].lstrip()
    if text.endswith("-"):
        return "-", text[:-1].rstrip()
    return "", text
