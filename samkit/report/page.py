"""What a section is given: the warehouse, the reader's language, and names for things."""

import math
import re
from collections import Counter
from functools import cached_property

import polars as pl

from samkit.formats.labels import clean_label
from samkit.report.language import Language, catalogue
from samkit.warehouse.database import Warehouse

_POLICY = re.compile(r"\b(?:rates|compensation|households)=[a-z]+")
"""What results.runs lists after a run's shocks."""


class Page:
    def __init__(self, warehouse: Warehouse, language: Language) -> None:
        self.warehouse = warehouse
        self.language = language
        self.say = language.say
        self.frame = warehouse.frame
        self.rows = warehouse.rows

    def has(self, table: str) -> bool:
        """Whether a table is there and holds a row. An older warehouse lacks newer tables."""
        return table in self._tables and bool(self.rows(f"SELECT 1 FROM {table} LIMIT 1"))

    def translate(self, text: str | None) -> str:
        """Stored English text in the reader's language, if the project or samkit has it."""
        text = text or ""
        return self.language.digits(self._translations.get(clean_label(text), text))

    def label(self, code: str) -> str:
        """An account's name, with its kind or code where two accounts share a name."""
        return self._labels.get(code, code)

    def name(self, code: str) -> str:
        """An account's bare name, for a place that says its kind."""
        return self._names[code][0] if code in self._names else code

    def closure(self, name: str | None) -> str:
        """A closure in a few words: what adjusts to make saving equal investment."""
        return self._closures.get(name or "") or self.translate(name)

    def scenario(self, name: str) -> str:
        """A scenario as a title: its one shock in words, or else its name."""
        return self._scenarios.get(name) or self.translate(name)

    def shocks(self, shocks: str | None) -> str:
        """``exchange_rate=+10%, ...``, as results.runs holds it, in words."""
        if not shocks:
            return self.say("no_shock")
        policies = _POLICY.findall(shocks)
        plain = [shock for shock in shocks.split(", ") if shock not in policies]
        words = self.language.join(map(self._shock, plain), most=4) or self.say("no_shock")
        beside = self.language.join(map(self._shock, policies))
        return self.say("with_policy", shocks=words, policies=beside) if policies else words

    def published(self, model: str) -> pl.DataFrame:
        """The figures that a paper gives for a model: rows of core.published, perhaps none."""
        if not self.has("core.published"):
            return pl.DataFrame(schema=dict.fromkeys(["scenario", "variable"], pl.String))
        return self.frame("SELECT * FROM core.published WHERE model = ? ORDER BY rowid", model)

    def paper(self, model: str) -> tuple[str, list[str]]:
        """The citation of a model's paper and the project's remarks on it; empty with no paper."""
        query = "SELECT citation, remarks FROM core.papers WHERE model = ?"
        for citation, remarks in self.rows(query, model) if self.has("core.papers") else ():
            return self.translate(citation), [*map(self.translate, remarks or ())]
        return "", []

    def scaled(self, largest: float) -> tuple[int, str]:
        """A divisor that leaves the largest amount five digits at most, and the unit after it."""
        steps = max(0, math.ceil((math.log10(max(largest, 1)) - 5) / 3))
        if not steps:
            return 1, self.unit
        words = [self.say(f"thousand_{power}") for power in range(1, 6)]
        for power in sorted(range(len(words) - steps), key=lambda power: -len(words[power])):
            if self.unit.lower().startswith(f"{words[power]} "):
                rest = self.unit[len(words[power]) :]
                if not any(word in rest for word in words):
                    return 1000**steps, words[power + steps] + rest
        return 1000**steps, self.say("multiple", unit=self.unit, times=1000**steps)

    @cached_property
    def unit(self) -> str:
        return self.translate(self.rows("SELECT unit FROM meta.build")[0][0])

    @cached_property
    def _tables(self) -> set[str]:
        return self.warehouse.table_names()

    @cached_property
    def _translations(self) -> dict[str, str]:
        if self.language.code == "en":
            return {}
        entries = [*catalogue("common").values(), *catalogue(self.language.section).values()]
        own = (
            self.rows("SELECT text, fa FROM core.translations")
            if self.has("core.translations")
            else []
        )
        return {clean_label(entry["en"]): entry["fa"] for entry in entries} | dict(own)

    @cached_property
    def _names(self) -> dict[str, tuple[str, str]]:
        columns = "code, kind, coalesce(label, code), label_fa, area, decile"
        found = self.rows(
            f"SELECT {columns} FROM sam.accounts UNION ALL SELECT {columns} FROM core.accounts "
            "WHERE code NOT IN (SELECT code FROM sam.accounts)"
        )
        names = {}
        for code, kind, label, label_fa, area, decile in found:
            if self.language.code == "en":
                names[code] = label, kind
            elif not label_fa and decile is not None:
                names[code] = self.say(f"decile_{area or 'all'}", decile=decile), kind
            else:
                names[code] = self.translate(label_fa or label), kind
        return names

    @cached_property
    def _labels(self) -> dict[str, str]:
        by_name = Counter(name for name, _ in self._names.values())
        by_kind = Counter(self._names.values())
        labels = {}
        for code, (name, kind) in self._names.items():
            detail = code if by_kind[name, kind] > 1 else self.say(f"kind_{kind}")
            shared = by_name[name] > 1
            labels[code] = self.say("detailed", name=name, detail=detail) if shared else name
        return labels

    @cached_property
    def _closures(self) -> dict[str, str]:
        query = (
            "SELECT closure, min(investment), min(government) LIKE 'tax%' FROM results.runs "
            "GROUP BY closure HAVING count(DISTINCT investment) = 1"
        )
        found = self.rows(query) if self.has("results.runs") else []
        counts = Counter(row[1:] for row in found)
        titles = {}
        for name, rule, taxes_move in found:
            if self.language.knows(f"rule_{rule}") and name not in self._translations:
                words = self.say(f"rule_{rule}")
                words = self.say("taxes_adjust", name=words) if taxes_move else words
                shared = counts[rule, taxes_move] > 1
                titles[name] = self.say("detailed", name=words, detail=name) if shared else words
        return titles

    @cached_property
    def _scenarios(self) -> dict[str, str]:
        query = (
            "SELECT scenario, min(shocks) FROM results.runs GROUP BY scenario "
            "HAVING count(DISTINCT shocks) = 1"
        )
        found = self.rows(query) if self.has("results.runs") else []
        titles = {}
        counts = Counter(shock for _, shock in found)
        for name, shock in found:
            # Where scenarios share a shock, only the one named after its size is the plain case.
            is_plain = counts[shock] == 1 or name.split("_")[1:] == [
                shock.split("=")[-1].strip("+-%")
            ]
            is_single = shock.count("=") <= 1 + len(_POLICY.findall(shock))
            if shock and is_plain and is_single and name not in self._translations:
                titles[name] = sentence_case(self.shocks(shock))
        return titles

    def _shock(self, shock: str) -> str:
        target, _, size = shock.rpartition("=")
        if self.language.knows(f"policy_{target}_{size}"):
            return self.say(f"policy_{target}_{size}")
        name, _, account = target.partition(".")
        if not self.language.knows(f"shock_{name}") or size[:1] not in "+-" or size[-1:] != "%":
            return shock
        try:
            percent = float(size[:-1])
        except ValueError:
            return shock
        # A size that was computed, such as a misalignment, has more digits than a title needs.
        percent = round(percent, 1) if abs(percent) >= 10 else float(f"{percent:.3g}")
        if name == "exchange_rate" and percent > 0:
            return self.say("devaluation", size=percent)
        what = self.say(f"shock_{name}")
        if account:
            what = self.say("detailed", name=what, detail=self.name(account))
        return self.say("rise_in" if percent >= 0 else "fall_in", what=what, size=abs(percent))


def sentence_case(text: str) -> str:
    """Words of ours with a capital; a shock as typed, such as ``tariff=0``, stays as it is."""
    return text[:1].upper() + text[1:] if "=" not in text.split(" ")[0] else text
