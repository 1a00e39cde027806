"""Sentences and numbers in English or Persian.

A catalogue is a TOML file in which each key has an ``en`` and an ``fa`` sentence. Fields take
Python's format, as in ``{loss:.1f}``, and numbers come out in the language's digits.
"""

import math
import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any

from samkit.errors import UsageError, unknown

LANGUAGES = ("en", "fa")
Catalogue = dict[str, dict[str, str]]

_PERSIAN_NUMERALS = str.maketrans("0123456789.,%", "۰۱۲۳۴۵۶۷۸۹٫٬٪")
_PERSIAN_LETTER = re.compile("[\u0620-\u064a]")
_NUMBER = re.compile(r"(?<![A-Za-z_\d])\d+([.,]\d+)*%?")
_EXPONENT = re.compile(r"e([+-])0*(\d+)")
_CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0b-\x1f\x7f\ufffe\uffff\u202a-\u202e]")
_LEFT_TO_RIGHT_MARK = "\u200e"


@cache
def catalogue(name: str) -> Catalogue:
    """The sentences of ``sections/NAME.toml``, or the common ones."""
    here = Path(__file__).parent
    file = here / "common.toml" if name == "common" else here / "sections" / f"{name}.toml"
    return tomllib.loads(file.read_text(encoding="utf-8"))


def printable(text: str) -> str:
    """Text without the control characters that XML refuses or that reorder a line."""
    return _CONTROL_CHARACTERS.sub(" ", text)


@dataclass(frozen=True)
class Language(Formatter):
    code: str = "en"
    section: str = "common"

    def __post_init__(self) -> None:
        if self.code not in LANGUAGES:
            raise UsageError(unknown("language", self.code, LANGUAGES))

    @property
    def right_to_left(self) -> bool:
        return self.code == "fa"

    def knows(self, key: str) -> bool:
        return key in catalogue(self.section) or key in catalogue("common")

    def say(self, key: str, /, **values: object) -> str:
        """A sentence of the section's catalogue, or else of the common one."""
        entry = catalogue(self.section).get(key) or catalogue("common")[key]
        return self.format(entry[self.code], **values)

    def number(self, value: float, form: str = ",.2f") -> str:
        """A number in the language's digits. ``amount`` shows three digits or the whole part."""
        if not math.isfinite(value):
            return "–"
        text = format(value, _amount_format(value) if form == "amount" else form)
        if not re.search("[1-9]", text):
            text = text.lstrip("+-")
        text = _EXPONENT.sub(r"e\1\2", text).replace("-", "−")
        if not self.right_to_left:
            return text
        text = text.translate(_PERSIAN_NUMERALS)
        if "e" in text:
            return "\u2066" + text.replace("e", "×۱۰^") + "\u2069"
        # The mark keeps a sign on the left of its digits.
        return _LEFT_TO_RIGHT_MARK + text if text[0] in "+−" else text

    def digits(self, text: str) -> str:
        """Persian text with Persian digits, which the table readers turn into Latin ones."""
        if not (self.right_to_left and _PERSIAN_LETTER.search(text)):
            return text
        return _NUMBER.sub(lambda number: number[0].translate(_PERSIAN_NUMERALS), text)

    def join(self, items: Iterable[str], most: int = 6) -> str:
        """``a, b and c``; a long list ends with a count of the rest."""
        names = [self.format_field(item, "") for item in items]
        if len(names) > most:
            names[most - 1 :] = [self.say("more", count=len(names) - most + 1)]
        if len(names) < 2:
            return "".join(names)
        return self.say("comma").join(names[:-1]) + self.say("and") + names[-1]

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, int | float):
            return self.number(value, format_spec or ("d" if isinstance(value, int) else "amount"))
        text = str(value)
        # An isolate keeps a Latin name from disturbing the Persian around it.
        is_latin = not re.search("[\u0600-\u06ff]", text)
        return f"\u2066{text}\u2069" if self.right_to_left and text and is_latin else text


def _amount_format(value: float) -> str:
    decimals = 2 - math.floor(math.log10(abs(value))) if value else 0
    return f",.{max(decimals, 0)}f" if decimals <= 6 else ".1e"
