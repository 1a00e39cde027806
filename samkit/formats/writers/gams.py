"""A SAM as a file that a GAMS model includes."""

from collections.abc import Iterator
from pathlib import Path

from samkit.accounts import ROLES
from samkit.formats.context import Context
from samkit.formats.names import gams_names, gams_text
from samkit.sam import SAM


def write_gams(sam: SAM, path: Path, context: Context) -> None:
    """The set ``ac``, a subset for each kind of account, and the parameter ``SAM(ac, ac)``."""
    labels = gams_names(sam.codes)
    names = {code: f"'{label}'" for code, label in zip(sam.codes, labels, strict=True)}
    lines = [f"* {gams_text(context.caption)}", "* Rows receive and columns pay."]
    if context.note:
        lines.append(f"* {gams_text(context.note)}")
    lines += [
        f"* {names[code]} stands for {gams_text(code)}"
        for code, label in zip(sam.codes, labels, strict=True)
        if code != label
    ]
    # Without this, GAMS refuses numbers that have every digit of a double.
    lines += ["$offDigit", "", 'Set ac "Accounts" /']
    for code, name in names.items():
        text = gams_text(context.labels.get(code, ""))
        lines.append(f'  {name} "{text}"' if text else f"  {name}")
    lines.append("/;")
    for subset, title, codes in subsets(context):
        lines += [
            "",
            f'Set {subset}(ac) "{title}" /',
            *(f"  {names[code]}" for code in codes),
            "/;",
        ]
    lines += ["", f'Parameter SAM(ac,ac) "{gams_text(context.caption)}" /']
    lines += [f"  {names[row]}.{names[column]} {value!r}" for row, column, value in sam.cells()]
    path.write_text("\n".join([*lines, "/;", ""]), encoding="utf-8")


def subsets(context: Context) -> Iterator[tuple[str, str, tuple[str, ...]]]:
    """The name, title and codes of a set for each kind of account, and for each role."""
    if context.accounts is None:
        return
    for kind, roles in ROLES.items():
        for role in (None, *roles):
            if codes := context.accounts.of(kind, role=role):
                words = [kind, role] if role else [kind]
                yield "_".join(["ac", *words]), f"Accounts: {', '.join(words)}", codes
