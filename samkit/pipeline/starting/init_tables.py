"""Starting a project from a supply table and a use table, with a proposed description."""

import csv
import io
import json
import re
import shutil
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from samkit.bundled import bundled
from samkit.errors import InputError, listing
from samkit.formats.published.checks import Checks, find_checks
from samkit.formats.published.finding import Found, find_tables
from samkit.formats.published.pairing import Pair, pair_tables
from samkit.formats.published.roles import Heading, Reading
from samkit.formats.published.table import Line
from samkit.pipeline import Progress
from samkit.pipeline.starting.init import refuse_to_overwrite
from samkit.settings.project import FILE, FORMAT_VERSION

_ROLES: dict[str | None, tuple[str, str]] = {
    "labour": ("value_added", "labour"),
    "capital": ("value_added", "capital"),
    "value_added": ("value_added", "capital"),
    "production_tax": ("value_added", "tax_activity"),
    "product_tax": ("product_tax", ""),
    "abroad": ("imports", "world"),
    "cif_fob": ("cif_fob", "world"),
    "imports": ("imports", "world"),
    "sales": ("product_tax", "tax_sales"),
    "duty": ("product_tax", "tax_import"),
    "export_tax": ("product_tax", "tax_export"),
    "households": ("final_demand", "households"),
    "government": ("final_demand", "government"),
    "investment": ("final_demand", "savings"),
    "stocks": ("final_demand", "stocks"),
    "exports": ("final_demand", "world"),
    None: ("", ""),
}
"""The role and the account that a heading's meaning calls for."""
_NOTICEABLE_MISFIT = 0.005


def start_from_tables(
    folder: Path, files: Sequence[Path], sheets: Sequence[str | None], progress: Progress
) -> None:
    """Write a project with copies of the supply and the use file, and all that describes them."""
    pair = _choose(files, sheets, progress)
    names = [file.name for file in files]
    if names[0] == names[1] and not files[0].samefile(files[1]):
        names = [f"supply_{names[0]}", f"use_{names[1]}"]
    checks = find_checks(pair.reading)
    texts = _project_files(pair, checks, names)
    copies = {
        name: file
        for name, file in zip(names, files, strict=True)
        if (folder / name).resolve() != file.resolve()
    }
    if taken := [name for name in names if name in texts]:
        raise InputError(f"a project has its own {taken[0]}; give the table's file another name")
    refuse_to_overwrite(folder, [*texts, *copies])
    folder.mkdir(parents=True, exist_ok=True)
    for name, file in copies.items():
        shutil.copyfile(file, folder / name)
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")
    _tell(pair, checks, progress)


def _choose(files: Sequence[Path], sheets: Sequence[str | None], progress: Progress) -> Pair:
    wanted = list(zip(files, sheets, strict=True))
    searched = {each: find_tables(*each) for each in dict.fromkeys(wanted)}
    supplies, uses = (searched[each][0] for each in wanted)
    faults = [fault for _, found in searched.values() for fault in found]
    if pairs := pair_tables(supplies, uses):
        for fault in faults:
            progress(f"warning: a table was passed over: {fault}")
        fitting = [p for p in pairs[1:] if p.reading.misfit < _NOTICEABLE_MISFIT]
        if others := [f"{pair.supply} with {pair.use}" for pair in fitting]:
            progress(f"These fit too (see --supply-sheet and --use-sheet): {listing(others)}")
        return pairs[0]
    if pair_tables(uses, supplies):
        raise InputError.at(files[0], None, "is the use table: --supply and --use are swapped")
    if faults:
        raise faults[0]
    raise InputError(
        f"no supply table in {files[0]} shares its products and industries with a table in "
        f"{files[1]} that has final uses; start with 'samkit init' and describe them yourself"
    )


def _project_files(pair: Pair, checks: Checks, names: Sequence[str]) -> dict[str, str]:
    template = bundled("raw") / "supply-use"
    reading = pair.reading
    margins = [h.line for h in reading.headings if h.counts and h.meaning == "margin"]
    codes = {
        "activity": _sector_codes("a", reading, "column"),
        "commodity": _sector_codes("c", reading, "row"),
        "margin": _account_codes("m", margins)
        if margins[1:]
        else dict.fromkeys(margins, "margins"),
    }
    accounts = [
        (code, kind, "all" if kind == "margin" else "", line.label)
        for kind, own in codes.items()
        for code, line in _first_lines(own).items()
    ]
    header, _, standard = (template / "accounts.csv").read_text("utf-8").partition("\n")
    headings = [_heading(heading, checks.roles, codes["margin"]) for heading in reading.headings]
    return {
        FILE: (template / f"{FILE}.in")
        .read_text("utf-8")
        .format(
            format=FORMAT_VERSION,
            title=_toml(Path(names[0]).stem),
            rounding=f"{checks.rounding:g}",
            supply=_description(pair.supply, names[0]),
            use=_description(pair.use, names[1]),
            output=f"{reading.sides[0].block.sum():_.0f}",
            inputs=f"{reading.sides[1].block.sum():_.0f}",
        ),
        "accounts.csv": _csv(header, accounts) + standard,
        "assumptions.csv": (template / "assumptions.csv").read_text("utf-8"),
        "products.csv": _sector_file("commodity", codes["commodity"]),
        "industries.csv": _sector_file("activity", codes["activity"]),
        "headings.csv": _csv("table,axis,code,role,account,sign,label", headings),
    }


def _heading(
    heading: Heading, checks: Mapping[Heading, str], margins: Mapping[Line, str]
) -> tuple[str, ...]:
    sign = "-1" if heading.counts and heading.sign < 0 else ""
    if not heading.counts:
        role, account = checks.get(heading, "memo"), ""
    elif heading.meaning == "margin":
        role, account = "margin", margins[heading.line]
    elif (heading.table, heading.meaning) == ("use", "imports"):
        role, account, sign = "imports" if sign else "negative_imports", "world", ""
    else:
        role, account = _ROLES[heading.meaning]
    if heading.axis == "row" and (heading.table == "supply" or role == "cif_fob"):
        account = ""
    return heading.table, heading.axis, heading.line.code, role, account, sign, heading.line.label


def _sector_codes(prefix: str, reading: Reading, axis: str) -> dict[Line, str]:
    """An account for each sector. A placeholder, which no model could solve for, joins the last."""
    tiny = reading.placeholders(axis)
    codes = _account_codes(prefix, [line for line in reading.sectors[axis] if line not in tiny])
    return codes | dict.fromkeys(tiny, [*codes.values()][-1])


def _first_lines(codes: Mapping[Line, str]) -> dict[str, Line]:
    lines: dict[str, Line] = {}
    for line, code in codes.items():
        lines.setdefault(code, line)
    return lines


def _account_codes(prefix: str, lines: Sequence[Line]) -> dict[Line, str]:
    codes: dict[Line, str] = {}
    for number, line in enumerate(lines, start=1):
        stem = re.sub(r"\W+", "_", line.code.removeprefix("CPA_"))[:28].strip("_")
        code = f"{prefix}_{stem}"
        codes[line] = f"{code}_{number}" if code in codes.values() else code
    return codes


def _sector_file(kind: str, codes: Mapping[Line, str]) -> str:
    return _csv(f"code,{kind},label", [(line.code, to, line.label) for line, to in codes.items()])


def _csv(header: str, rows: Iterable[Sequence[str]]) -> str:
    def as_text(cell: str) -> str:
        # A leading space keeps a spreadsheet from running a label; readers strip it.
        return f" {cell}" if cell.startswith(("=", "+", "-", "@")) and cell != "-1" else cell

    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows([map(as_text, row) for row in rows])
    return f"{header}\n{stream.getvalue()}"


def _description(found: Found, name: str) -> str:
    keys = {key: value for key, value in found.description if value} | {"file": name}
    return "\n".join(f"{key} = {_toml(value)}" for key, value in keys.items())


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_toml(k)} = {_toml(v)}" for k, v in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False)


def _tell(pair: Pair, checks: Checks, progress: Progress) -> None:
    reading = pair.reading
    for name, found in (("Supply", pair.supply), ("Use", pair.use)):
        chosen = "".join(f", {key} {code}" for key, code in found.description.select.items())
        progress(f"{name}: {found.description.file.name}, {found}{chosen}")
    progress(f"{len(reading.sectors['row'])} products, {len(reading.sectors['column'])} industries")
    counted = [heading for heading in reading.headings if heading.counts]
    memos = [h for h in reading.headings if not h.counts and h not in checks.roles]
    progress(f"Totals that the build will check: {_named(checks.roles) or 'none'}")
    if spare := _named(heading for heading in memos if heading.flows.any()):
        progress(f"Memos, which are neither counted nor checked: {spare}")
    if near := _named(checks.outdone):
        progress(f"warning: left as memos, since some sectors do not add up to them: {near}")
    if tiny := [line.code for axis in reading.sectors for line in reading.placeholders(axis)]:
        progress(f"Too small to be accounts, and added to the last sector: {listing(tiny)}")
    if any(heading.meaning == "value_added" for heading in counted):
        progress("warning: value added is not broken down, so all of it goes to capital")
    if unclear := [heading.line.code for heading in counted if heading.meaning is None]:
        progress(f"No role is proposed for {listing(unclear, most=12)}: fill in headings.csv")
    if reading.misfit > _NOTICEABLE_MISFIT:
        progress(f"warning: so read, supply and use differ by {reading.misfit:.1%} of output")


def _named(headings: Iterable[Heading]) -> str:
    return listing((f"{h.line.code} ({h.table} {h.axis})" for h in headings), most=40)
