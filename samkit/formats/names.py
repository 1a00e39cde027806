"""Account codes as the names that GAMS and GEMPACK allow, and the way back."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from urllib.parse import quote, unquote

# Quotes end a label; GAMS puts the value of %name% in its place, even between quotes.
_UNSAFE_IN_GAMS = re.compile("['\"%$\x00-\x1f\x7f]")


def gams_names(codes: Sequence[str]) -> list[str]:
    """Labels of at most 63 bytes, distinct whatever their case."""
    return _distinct(codes, lambda code: _UNSAFE_IN_GAMS.sub("_", code).strip(), 63)


def gams_text(text: str) -> str:
    """Explanatory text that can stand between double quotes."""
    return _cut(re.sub('["%$\x00-\x1f\x7f]', " ", text), 255).strip()


def gempack_names(codes: Sequence[str]) -> list[str]:
    """Set elements: a letter, then at most 11 letters, digits and underscores."""

    def mend(code: str) -> str:
        name = re.sub(r"\W+", "_", in_ascii(code)).strip("_")
        return name if name[:1].isalpha() else f"a{name}"

    return _distinct(codes, mend, 12)


def in_ascii(text: str) -> str:
    """The text without accents, and without the letters that have no Latin form."""
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()


def escape(code: str, *, to_ascii: bool = False) -> str:
    """The code with each unsafe character as in a web address, so that it can be restored."""
    return quote(code, safe="") if to_ascii else _UNSAFE_IN_GAMS.sub(lambda m: quote(m[0]), code)


restore = unquote


def _distinct(codes: Sequence[str], mend: Callable[[str], str], most_bytes: int) -> list[str]:
    names = [_cut(mend(code), most_bytes).rstrip() for code in codes]
    taken: set[str] = set()
    # Codes that needed no change choose first, so that they keep their names.
    for index in sorted(range(len(codes)), key=lambda each: names[each] != codes[each]):
        stem, number = names[index], index
        while names[index].casefold() in taken:
            number += 1
            names[index] = f"{_cut(stem, most_bytes - len(str(number)) - 1)}_{number}"
        taken.add(names[index].casefold())
    return names


def _cut(text: str, most_bytes: int) -> str:
    return text.encode()[:most_bytes].decode(errors="ignore")
