"""GAMS's GDX files, through GAMS's own library, which needs no licence."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from samkit.errors import InputError, SamkitError
from samkit.formats import limits
from samkit.formats.context import Context
from samkit.formats.labels import clean_label
from samkit.formats.layouts.found import Entry
from samkit.formats.layouts.records import Symbol
from samkit.formats.names import escape, gams_names, gams_text, restore
from samkit.formats.writers.gams import subsets
from samkit.sam import SAM

_CODES_TITLE = "Account codes that GAMS does not allow as labels, percent-encoded"
_Record = tuple[list[str], float]


class _File:
    """An open GDX file. The library's calls return a status first, and 0 is a failure."""

    def __init__(self, api: Any, handle: object, path: Path) -> None:
        self.api, self._handle, self.path = api, handle, path

    def call(self, function: str, *arguments: object) -> Any:
        result = getattr(self.api, f"gdx{function}")(self._handle, *arguments)
        status, *values = result if isinstance(result, list) else [result]
        if not status:
            reason = self.api.gdxErrorStr(self._handle, self.api.gdxGetLastError(self._handle))[1]
            raise InputError.at(self.path, None, f"cannot be used as a GDX file ({reason})")
        return values

    def records(self, number: int) -> list[_Record]:
        (count,) = self.call("DataReadStrStart", number)
        limits.check_limit(self.path, None, count, limits.CELLS, "cells")
        found = [self.call("DataReadStr") for _ in range(count)]
        self.call("DataReadDone")
        return [(keys, values[0]) for keys, values, _ in found]

    def elements(self, number: int) -> dict[str, str]:
        """The members of a set of one dimension, each with its text."""
        return {
            keys[0]: self.call("GetElemText", int(text))[0] if text else ""
            for keys, text in self.records(number)
        }

    def add_set(self, name: str, title: str, texts: dict[str, str], domain: str) -> None:
        numbers = {key: self.call("AddSetText", text)[0] for key, text in texts.items() if text}
        records = (([key], numbers.get(key, 0)) for key in texts)
        self.add(name, title, self.api.GMS_DT_SET, [domain], records)

    def add(
        self, name: str, title: str, kind: int, domain: list[str], records: Iterable[_Record]
    ) -> None:
        self.call("DataWriteStrStart", name, gams_text(title), len(domain), kind, 0)
        self.call("SymbolSetDomain", domain)
        values = self.api.doubleArray(self.api.GMS_VAL_MAX)
        for keys, value in records:
            values[0] = value
            self.call("DataWriteStr", keys, values)
        self.call("DataWriteDone")


@contextmanager
def _opened(path: Path, *, to_write: bool = False) -> Iterator[_File]:
    try:
        api, library = import_module("gams.core.gdx"), import_module("gams_gdxgmd")
    except ImportError:
        raise SamkitError("GDX files need an extra: pip install 'samkit[formats]'") from None
    handle = api.new_gdxHandle_tp()
    loaded, reason = api.gdxCreateD(handle, library.directory, api.GMS_SSSIZE)
    if not loaded:
        raise SamkitError(f"the GDX library cannot be loaded: {reason}")
    try:
        file = _File(api, handle, path)
        if to_write:
            file.call("OpenWrite", str(path), "samkit")
        else:
            file.call("OpenRead", str(path))
        yield file
    finally:
        failed = api.gdxClose(handle)
        api.gdxFree(handle)
    if failed and to_write:
        raise OSError("the GDX library could not finish the file")


def gdx_symbols(path: Path) -> Iterator[Symbol]:
    """Each parameter, with its cells if it has two dimensions, or four for two-level labels."""
    with _opened(path) as file:
        numbers = range(1, file.call("SystemInfo")[0] + 1)
        about = {number: file.call("SymbolInfo", number) for number in numbers}
        sets, codes = {}, {}
        for number, (name, rank, kind) in about.items():
            if kind == file.api.GMS_DT_SET and rank == 1:
                sets[name] = file.elements(number)
                if file.call("SymbolInfoX", number)[2] == _CODES_TITLE:
                    codes = {key: restore(text) for key, text in sets[name].items()}
        for number, (name, rank, kind) in about.items():
            if kind == file.api.GMS_DT_PAR:
                yield _symbol(file, number, name, sets, codes) if rank in (2, 4) else Symbol(name)


def _symbol(
    file: _File, number: int, name: str, sets: dict[str, dict[str, str]], codes: dict[str, str]
) -> Symbol:
    def code(*keys: str) -> str:
        return clean_label(".".join(codes.get(key, key) for key in keys))

    entries = []
    for keys, value in file.records(number):
        if value >= file.api.GMS_SV_UNDEF:  # EPS is a zero that is stored; NA and INF are no data.
            value = 0.0 if value == file.api.GMS_SV_EPS else math.nan
        half = len(keys) // 2
        place = f"{name}({', '.join(keys)})"
        entries.append(Entry(code(*keys[:half]), code(*keys[half:]), value, place))
    domain = file.call("SymbolGetDomainX", number)[0]
    members = sets.get(domain[0], {}) if domain == [domain[0]] * 2 else {}
    labels = {code(key): clean_label(text) for key, text in members.items()}
    return Symbol(name, entries, list(labels), list(labels), labels)


def write_gdx(sam: SAM, path: Path, context: Context) -> None:
    """The same sets and parameter as a GAMS include file has."""
    names = dict(zip(sam.codes, gams_names(sam.codes), strict=True))
    with _opened(path, to_write=True) as file:
        labels = {name: gams_text(context.labels.get(code, "")) for code, name in names.items()}
        file.add_set("ac", "Accounts", labels, "*")
        for subset, title, codes in subsets(context):
            file.add_set(subset, title, {names[code]: "" for code in codes}, "ac")
        if changed := {name: escape(code) for code, name in names.items() if name != code}:
            if too_long := [name for name, text in changed.items() if len(text.encode()) > 255]:
                raise SamkitError(f"the code '{too_long[0]}...' is too long for a GDX file")
            file.add_set("ac_code", _CODES_TITLE, changed, "ac")
        cells = (([names[receiver], names[payer]], value) for receiver, payer, value in sam.cells())
        file.add("SAM", context.caption, file.api.GMS_DT_PAR, ["ac", "ac"], cells)
