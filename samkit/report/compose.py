"""The report's sections, in order. Each appears when it has something to say."""

from collections.abc import Iterator
from importlib import import_module
from typing import NamedTuple

from samkit.report.blocks import Block, Paragraph, Report, Section
from samkit.report.language import Language
from samkit.report.page import Page
from samkit.warehouse.database import Warehouse


class Entry(NamedTuple):
    name: str
    """``sections/NAME.py`` has ``blocks(page)``, and ``sections/NAME.toml`` its sentences."""
    model: str | None = None
    """The model whose results it shows: it waits for a run, and warns of stale ones."""


SECTIONS = (
    Entry("finding", model="standard"),
    Entry("effects", model="standard"),
    Entry("channels", model="standard"),
    Entry("within", model="standard"),
    Entry("two_rates", model="standard"),
    Entry("compensation", model="standard"),
    Entry("uncertainty", model="standard"),
    Entry("paper", model="standard"),
    Entry("runs", model="standard"),
    Entry("macromicro", model="macromicro"),
    Entry("estimates", model="macromicro"),
    Entry("dsge", model="dsge"),
    Entry("nested", model="nested"),
    Entry("recursive", model="recursive"),
    Entry("sam"),
    Entry("balancing"),
    Entry("assumptions"),
    Entry("survey"),
    Entry("checks"),
)


def compose(warehouse: Warehouse, language: Language) -> Report:
    sections = []
    for entry in SECTIONS:
        page = Page(warehouse, Language(language.code, entry.name))
        if blocks := _blocks(page, entry):
            sections.append(Section(entry.name, page.say("title"), blocks))
    [(title,)] = warehouse.rows("SELECT title FROM meta.build")
    return Report(Page(warehouse, language).translate(title), sections)


def _blocks(page: Page, entry: Entry) -> list[Block]:
    if entry.model and not _has_run(page, entry.model):
        return []
    blocks = list(import_module(f"samkit.report.sections.{entry.name}").blocks(page))
    return [*_stale(page, entry.model), *blocks] if blocks and entry.model else blocks


def _has_run(page: Page, model: str) -> bool:
    query = "SELECT 1 FROM results.runs WHERE model = ? LIMIT 1"
    return page.has("results.runs") and bool(page.rows(query, model))


def _stale(page: Page, model: str) -> Iterator[Paragraph]:
    stale = page.rows(
        "SELECT DISTINCT scenario FROM results.runs, meta.build "
        "WHERE model = ? AND runs.sam_hash <> build.sam_hash ORDER BY 1",
        model,
    )
    if stale:
        scenarios = page.language.join(scenario for (scenario,) in stale)
        command = "samkit simulate" + ("" if model == "standard" else f" --model {model}")
        yield Paragraph(page.say("stale", scenarios=scenarios, command=command), "warning")
