"""The DSGE model's results beside those of the paper that the project names."""

import math
from collections.abc import Iterator
from statistics import fmean
from typing import Any

from samkit.report.blocks import Block, Column, Paragraph, Table, Value
from samkit.report.page import Page
from samkit.report.sections.dsge_study import MODEL, Study

Published = list[dict[str, Any]]
ALIGNED, SEVERE = 5, 15
"""The overvaluation, in percent, at which our words for it change."""
_OVERVALUED = {"mildly_overvalued", "severely_overvalued"}
_VERDICTS = {"undervalued", "aligned", "narrowing", *_OVERVALUED}


def blocks(page: Page, studies: list[Study]) -> Iterator[Block]:
    citation, remarks = page.paper(MODEL)
    published = page.published(MODEL).to_dicts()
    study = next((s for s in studies if any(r["scenario"] == s.scenario for r in published)), None)
    if study is None:
        return

    def rows(variable: str) -> Published:
        return [
            r for r in published if (r["scenario"], r["variable"]) == (study.scenario, variable)
        ]

    yield Paragraph(page.say("beside", paper=citation), "heading")
    yield from _episodes(page, study, rows("episode_years"))
    yield from _volatility(page, study, rows("volatility"))
    yield from _responses(page, study, rows("response"))
    yield from _band(page, study, rows("log_band"))
    if remarks:
        yield Paragraph(page.say("why"), "heading")
        yield from (Paragraph(page.say("quoted", text=remark), "point") for remark in remarks)


def agreement(path: dict[int, float], years: range, theirs: str) -> str:
    """Whether our misalignment in these years bears out the paper's word for them."""
    if theirs == "narrowing":
        before = path.get(years[0] - 1, path[years[0]])
        return "agrees" if abs(path[years[-1]]) < abs(before) else "differs"
    mean = fmean(path[year] for year in years)
    if abs(mean) <= ALIGNED:
        ours = "aligned"
    elif mean < 0:
        ours = "undervalued"
    else:
        ours = "severely_overvalued" if mean > SEVERE else "mildly_overvalued"
    if ours == theirs:
        return "agrees"
    same_sign = theirs in _OVERVALUED if mean > 0 else theirs == "undervalued"
    return "same_sign" if same_sign else "differs"


def _episodes(page: Page, study: Study, episodes: Published) -> Iterator[Block]:
    paths = {rate: study.path("misalignment", rate) for rate in study.rates}
    rows: list[list[Value]] = []
    verdicts: dict[str, dict[str, list[str]]] = {rate: {} for rate in paths}
    for episode in episodes:
        first, theirs = episode["period"] or 0, episode["index1"]
        years = range(first, first + int(episode["value"]))
        covered = all(year in path for path in paths.values() for year in years)
        if not (years and covered and theirs in _VERDICTS):
            continue
        span = page.say("span", first=years[0], last=years[-1])
        rows.append([span, page.say(theirs)])
        for rate, path in paths.items():
            verdict = agreement(path, years, theirs)
            verdicts[rate].setdefault(verdict, []).append(span)
            rows[-1] += [fmean(path[year] for year in years), page.say(verdict)]
    if not rows:
        return
    for rate, found in verdicts.items():
        agreed = len(found.get("agrees", ()))
        sentences = [
            page.say("episodes_agreed", rate=page.say(rate), agreed=agreed, count=len(rows))
        ]
        sentences += [
            page.say(f"episodes_{verdict}", spans=page.language.join(found[verdict], most=12))
            for verdict in ("same_sign", "differs")
            if verdict in found
        ]
        yield Paragraph(" ".join(sentences))
    columns = [Column(page.say("years")), Column(page.say("paper"))]
    for group in (page.say(f"{rate}_column") for rate in paths):
        columns += [
            Column(page.say("mean"), "+,.1f", group),
            Column(page.say("match"), group=group),
        ]
    note = page.say("episodes_note", sample=study.title(page), aligned=ALIGNED, severe=SEVERE)
    yield Table(page.say("episodes"), columns, rows, note)


def _volatility(page: Page, study: Study, figures: Published) -> Iterator[Table]:
    """Relative to output's, since a paper need not state its unit."""
    theirs = {(row["index1"], row["index2"]): row["value"] for row in figures}
    output, *names = study.indices("volatility")
    sides = ("data", "model")
    rows: list[list[Value]] = [
        [
            page.say(name),
            *(
                study.value("volatility", name, s) / study.value("volatility", output, s)
                for s in sides
            ),
            *(theirs[name, side] / theirs[output, side] for side in sides),
        ]
        for name in names
        if all(theirs.get((each, side)) for each in (name, output) for side in sides)
    ]
    if rows:
        groups = page.say("ours"), page.say("paper")
        columns = [Column(page.say(side), ".2f", group) for group in groups for side in sides]
        yield Table(page.say("relative"), [Column(""), *columns], rows)


def _responses(page: Page, study: Study, figures: Published) -> Iterator[Paragraph]:
    for row in figures:
        ours = study.path("response", row["index1"], row["index2"]).get(row["period"])
        if ours is not None:
            text = page.say(
                "response_same" if ours * row["value"] > 0 else "response_other",
                shock=page.say(f"impulse_{row['index1']}"),
                what=page.say(row["index2"]).lower(),
                year=row["period"],
                ours=ours,
            )
            yield Paragraph(text, "point")


def _band(page: Page, study: Study, figures: Published) -> Iterator[Paragraph]:
    logs = {row["index1"]: row["value"] for row in figures}
    years = {row["period"] for row in figures if row["index1"] == "base"}
    if {"base", "low", "high"} <= logs.keys() and years == {study.last_year}:
        lowest, highest = (100 * math.expm1(logs[end] - logs["base"]) for end in ("low", "high"))
        low, high = study.band
        values = {"low": low, "high": high, "their_low": lowest, "their_high": highest}
        yield Paragraph(page.say("bands", year=study.last_year, **values), "point")
