"""What the heading of a row or column says that it is.

The patterns are the SNA's codes, and words in English, French, Spanish, German and Persian. The
first that fits counts.
"""

import re

from samkit.formats.published.table import Line

_TOTAL = r"(\b|_)total|^(totadj|tu|tfu|ts_[bp]p|p1|p2|p2_adj)\b|insgesamt|\bsum\b|جمع|^کل\b"
_MEMO = r"of which|market output|own final use|^p1[123]\b"
_CIF = r"c\.?[ia]\.?f\.?\W*f\.?[oa]\.?b|^adj_p[67]"
_ABROAD = (
    r"purchases.*(abroad|domestic (territory|market)|residents)|territorial (corr|adj)"
    r"|correction territoriale|compras.*residentes|^p3[34]\s.*purchas|^op_n?res"
)
_IMPORTS = r"import|einfuhr|واردات|^p\.?7"
_TAX = r"\btax|imp[oô]ts|impuestos|steuer|مالیات|\bvat\b|\btva\b|\biva\b"
_SUBSIDY = r"subsid|subvenc|subvent|سوبسید|یارانه"

_MEANINGS = {
    ("supply", "row"): {"cif_fob": _CIF, "abroad": _ABROAD, "memo": _MEMO, "total": _TOTAL},
    ("supply", "column"): {
        "cif_fob": _CIF,
        "total": r"supply|output|\boffre|ressources|oferta|producci|aufkommen|عرضه|ستانده",
        "margin": r"^ottm|margin|marge|márgen|spanne|transport\w* costs|حاشیه|افزوده",
        "sales": rf"({_TAX}).*(excl|except|other than)|^d\.?21[14]",
        "duty": rf"dut(y|ies)|tariff|customs|douane|arancel|zöll|^(?!.*product)(?=.*({_IMPORTS}))"
        rf".*({_TAX}|{_SUBSIDY})",
        "export_tax": rf"^(?=.*export).*({_TAX}|{_SUBSIDY})",
        "sales, any other": rf"{_TAX}|{_SUBSIDY}|excise|^d\.?[23]1",
        "imports": _IMPORTS,
        "total, any other": _TOTAL,
    },
    ("use", "row"): {
        "cif_fob": _CIF,
        "abroad": _ABROAD,
        "memo": r"of which|capital formation|\bemployment|hours|persons|\bjobs|stock|^le$|^p51g",
        "value_added": r"value.added|\bgva\b|valeur ajout|valor a|wertschöpf|ارزش افزوده|^b\.?1",
        "product_tax": rf"({_TAX}|{_SUBSIDY}).*(products|produits|productos|محصول)|gütersteuer",
        "production_tax": rf"{_TAX}|{_SUBSIDY}|abgaben|^d\.?[23]9",
        "labour": r"compensation|wage|salar|labou?r|r[eé]mun[eé]ra|arbeitnehmer|جبران|contribut"
        r"|^d\.?1",
        "capital": r"surplus|mixed income|fixed capital|depreciation|exc[eé]dent|mixt|überschuss"
        r"|abschreib|مازاد|مصرف سرمایه|capital|^b\.?[23]|^p51c|^k1\b",
        "total": rf"{_TOTAL}|output|intermediate|producti|producci|مصرف واسطه|ستانده",
    },
    ("use", "column"): {
        "memo": r"of which",
        "total": r"intermedia|total (use|demand|supply|econom|industr)|supply|عرضه|تقاضا",
        "tax": rf"{_TAX}|{_SUBSIDY}",
        "exports": r"export|ausfuhr|صادرات|^(?!.*household).*non-?residents?\b|^p\.?6",
        "imports": _IMPORTS,
        "stocks": r"inventor|stock|valuables|residual|discrepan|existencias|vorrat|موجودی"
        r"|^p\.?5[23m]",
        "investment": r"capital|investment|g?fcf|fbcf|investition|سرمایه|^p\.?5",
        "households": r"household|non-?profit|npish|isbl|isfl|ménages|hogares|haushalt|خانوار|خصوصی"
        r"|private|personal|hfce|_s1[45]",
        "government": r"government|collective|public|públic|gobierno|staat|دولت|ggfc|_s13",
        "total, any other": _TOTAL,
    },
}
_A_TOTAL = r"^(\S+ |cpa_)?(sub-?)?total\b|\btotal$|insgesamt|^جمع(?!\W*آوری)|^کل\b"
_AROUND_SECTORS = (
    rf"{_A_TOTAL}|{_CIF}|{_ABROAD}|^imports?\b|({_TAX}).*({_SUBSIDY}|products)|transport\w* margins"
)


def meaning(line: Line, table: str, axis: str) -> str | None:
    for name, pattern in _MEANINGS[table, axis].items():
        if re.search(pattern, _text(line)):
            return name.removesuffix(", any other")
    return None


def may_be_a_sector(line: Line) -> bool:
    return not any(re.search(_AROUND_SECTORS, text.casefold()) for text in (line.code, line.label))


def is_total(line: Line) -> bool:
    return any(re.search(_A_TOTAL, text.casefold()) for text in (line.code, line.label))


def is_subsidy(line: Line) -> bool:
    return bool(re.search(_SUBSIDY, _text(line))) and not re.search(_TAX, _text(line))


def is_part_of(part: Line, whole: Line) -> bool:
    """Whether a line of value added is an "of which" item of another."""
    within = {r"^(d\.?11 )?wages and salaries": "compensation", r"^(\S+ )?mixed": "surplus.*mixed"}
    return part != whole and any(
        re.search(inner, part.label.casefold()) and re.search(outer, _text(whole))
        for inner, outer in within.items()
    )


def covers(whole: str, part: str) -> bool:
    """Whether one NACE or CPA code includes another, as C10-12 does C11 and F does F41."""
    shape = r"(?:CPA_)?([A-U])(?:(\d\d)(?:[-_][A-U]?(\d\d))?([AB]?))?"
    outer, inner = re.fullmatch(shape, whole), re.fullmatch(shape, part)
    if not (outer and inner and inner[2]) or outer[1] != inner[1] or whole == part or outer[4]:
        return False
    return not outer[2] or outer[2] <= inner[2] <= (inner[3] or inner[2]) <= (outer[3] or outer[2])


def _text(line: Line) -> str:
    return (line.label if line.code in line.label else f"{line.code} {line.label}").casefold()
