"""One spelling for labels that differ only in how they were typed or saved."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

# Direction marks, zero-width spaces, the soft hyphen, the byte-order mark and the Arabic stretch.
_INVISIBLE = "\u00ad\u061c\u0640\u200b\u200d\u200e\u200f\u2060\ufeff" + "".join(
    map(chr, [*range(0x202A, 0x202F), *range(0x2066, 0x206A)])
)
_PLAIN = str.maketrans("يىك۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩", "ییک" + "0123456789" * 2, _INVISIBLE)
_PLAIN |= {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}  # Full-width letters and digits.
_PRESENTATION_FORMS = re.compile("[\ufb50-\ufdff\ufe70-\ufefc]+")
_JOINTS = re.compile(r"(?<=[^\W\d]) ?[-–—.] ?(?=[^\W\d])|[ _\u200c]")
_SPACES = re.compile(r"[\s\x00-\x1f\x7f-\x9f\ufffe\uffff]+")

_TOTAL = re.compile(
    r"((grand|row|col|column|sub)[ _.-]?)?"
    r"(totale?s?|totaux|totais|totaal|insgesamt|итого|всего|合计|总计|جمع|جمع ?کل|(ال)?مجموع):?"
)
_LIKE_A_TOTAL = re.compile(
    r"((row|col|column)[ _.-]?)?(tot|sum|sums|suma|summe|gesamt|toplam|jumlah|all|کل|σ|∑)\.?"
    r"|((sub-?)?totale?s?|totaux|sum of|جمع|مجموع)[ _.(:-].*|.*[ _.-](sub-?)?(totals?|tot)"
)
_NOTE = re.compile(
    r"[#*†©]|(notes?|sources?|units?|fuente|fonte|nota|quelle|منبع|مأخذ|ماخذ|توضیح|واحد) ?:", re.I
)


@lru_cache(maxsize=1 << 16)
def clean_label(text: str) -> str:
    """The label with single spaces, Latin digits, Persian letter forms and no invisible marks."""
    if not text.isascii():
        text = _PRESENTATION_FORMS.sub(lambda run: unicodedata.normalize("NFKC", run[0]), text)
        # Composing can make a letter that the table changes, and the reverse.
        text = unicodedata.normalize("NFC", text).translate(_PLAIN)
        text = unicodedata.normalize("NFC", text)
    return _SPACES.sub(" ", text).strip(" \u200c")


@lru_cache(maxsize=1 << 16)
def label_key(text: str) -> str:
    """What is left of a label without case, and the spaces, dashes and stops between words."""
    return _JOINTS.sub("", clean_label(text).casefold()).rstrip(".:") or text


def respellings(labels: Iterable[str], usual: Iterable[str]) -> dict[str, str]:
    """For each label that is not a usual one, the one that it differs from in case or spacing."""
    own, others = set(labels), set(usual)
    counts = Counter(map(label_key, own ^ others))
    meant = {label_key(label): label for label in others - own}
    keys = {label: label_key(label) for label in own - others}
    return {label: meant[key] for label, key in keys.items() if key in meant and counts[key] == 2}


def names_a_total(label: str) -> bool:
    """Whether a label reads as a total, in one of the languages that SAMs are published in."""
    return _TOTAL.fullmatch(label.casefold()) is not None


def may_name_a_total(label: str) -> bool:
    """Whether a label could be a total or an account: SUM is also Sumatra."""
    return names_a_total(label) or _LIKE_A_TOTAL.fullmatch(label.casefold()) is not None


def starts_a_note(label: str) -> bool:
    """Whether a label opens as a footnote or a source line does."""
    return _NOTE.match(label) is not None
