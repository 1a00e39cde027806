"""A SAM as a LaTeX document, in as many tables as its width needs."""

import math
import re
from pathlib import Path

import numpy as np

from samkit.formats.context import Context
from samkit.formats.labels import clean_label
from samkit.formats.names import in_ascii
from samkit.formats.writers.workbook import decimals_for
from samkit.sam import SAM

_CHARACTERS_ACROSS = 165
_ESCAPES = str.maketrans(
    {letter: f"\\{letter}" for letter in "#$%&_{}"}
    | {letter: f"{{{letter}}}" for letter in "[]*`"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
    }
)
# Letters that pdfLaTeX sets with its default fonts.
_WESTERN = re.compile("[ -~À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿ‘’“”–—]*")
PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\usepackage{longtable}
% pdfLaTeX has no letters for other scripts, and prints the second argument. XeLaTeX and LuaLaTeX
% print the first, given a font that has its letters.
\ifdefined\Umathcode \newcommand{\samtext}[2]{#1} \else \newcommand{\samtext}[2]{#2} \fi
\renewcommand{\arraystretch}{1.2}
\begin{document}
\footnotesize"""


def write_latex(sam: SAM, path: Path, context: Context) -> None:
    names = [escape(code, f"Account {n}") for n, code in enumerate(sam.codes, 1)] + ["Total"]
    cells = np.column_stack([sam.to_sparse().toarray(), sam.receipts])
    cells = np.vstack([cells, cells.sum(axis=0)])
    decimals = decimals_for(sam)
    texts = [[_number(value, decimals) for value in row] for row in cells.tolist()]
    widest = max(map(len, sam.codes))
    width = max(widest, len(_number(cells.max(), decimals))) + 3
    tables = math.ceil(len(names) / max(1, (_CHARACTERS_ACROSS - widest) // width))
    caption = escape(context.caption, "Social accounting matrix")
    lines = [PREAMBLE]
    for part, columns in enumerate(np.array_split(np.arange(len(names)), tables), 1):
        title = f"{caption}, part {part} of {tables}" if tables > 1 else caption
        rows = [
            " & ".join([name, *(row[column] for column in columns)]) + r" \\"
            for name, row in zip(names, texts, strict=True)
            if any(row[column] for column in columns) or name == "Total" or tables == 1
        ]
        lines += _table(title, [names[column] for column in columns], rows)
    lines.append(r"\noindent Rows receive and columns pay.")
    if tables > 1:
        lines.append("Each part leaves out the rows that are empty in it.")
    lines += [escape(context.note or "", ""), r"\end{document}", ""]
    path.write_text("\n".join(lines), encoding="utf-8")


def _table(title: str, headings: list[str], rows: list[str]) -> list[str]:
    head = rf"\hline {' & '.join(['', *headings])} \\ \hline"
    return [
        rf"\begin{{longtable}}{{l{'r' * len(headings)}}}",
        rf"\caption{{{title}}} \\",
        rf"{head} \endfirsthead",
        rf"{head} \endhead",
        *rows[:-1],
        rf"\hline {rows[-1]} \hline",
        r"\end{longtable}",
    ]


def _number(value: float, decimals: int) -> str:
    return f"{value:,.{decimals}f}".replace("-", "$-$") if value else ""


def escape(text: str, otherwise: str) -> str:
    """The text as LaTeX, with a Latin stand-in for an engine that lacks its letters."""
    text = clean_label(text)
    if _WESTERN.fullmatch(text):
        return text.translate(_ESCAPES)
    plain = in_ascii(text).strip()
    is_legible = 2 * sum(map(str.isalpha, plain)) > sum(map(str.isalpha, text))
    stand_in = (plain if is_legible else otherwise).translate(_ESCAPES)
    return rf"\samtext{{{text.translate(_ESCAPES)}}}{{{stand_in}}}"
