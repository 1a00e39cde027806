"""GEMPACK's header-array files, which hold single-precision numbers.

A file is a series of Fortran records, each between two copies of its length. A record of four
characters names a header. The next gives its type and size, and the rest hold its sets and values.
"""

import math
import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from samkit.errors import InputError, SamkitError
from samkit.formats import limits
from samkit.formats.context import Context
from samkit.formats.layouts.found import Entry
from samkit.formats.layouts.records import Symbol
from samkit.formats.names import escape, gempack_names, in_ascii, restore
from samkit.sam import SAM

_PAD = b"    "
_NAME_WIDTH = 12
_VALUES_IN_A_RECORD = 3_000
_CODES_TITLE = "Account codes in full, percent-encoded"


@dataclass(frozen=True)
class Header:
    name: str
    title: str
    strings: Sequence[str] = ()
    sets: Sequence[Sequence[str]] = ()
    values: NDArray[np.float32] | None = None


def read_har(path: Path) -> list[Header]:
    """The file's headers. Only lists of strings and labelled real arrays have their contents."""
    try:
        headers: list[Header] = []
        cells = 0
        for name, records in _group(_records(path.read_bytes())):
            headers.append(header := _read_header(name, records, limits.CELLS - cells))
            cells += 0 if header.values is None else header.values.size
    except (ValueError, IndexError, StopIteration, struct.error) as error:
        detail = str(error) if type(error) is ValueError else "a header is incomplete"
        raise InputError.at(path, None, f"cannot be read as a HAR file: {detail}") from error
    return headers


def har_symbols(path: Path) -> Iterator[Symbol]:
    """Each header, with its cells if it is a matrix."""
    headers = read_har(path)
    in_full = [restore(text) for h in headers if h.title == _CODES_TITLE for text in h.strings]
    codes = dict(zip(gempack_names(in_full), in_full, strict=True))
    for header in headers:
        sets = [[codes.get(name, name) for name in names] for names in header.sets]
        sides = [names for names in sets if len(names) > 1]
        if header.values is None or len(sides) != 2:
            yield Symbol(header.name)
            continue
        values = header.values.reshape(len(sides[0]), len(sides[1]))
        entries = [
            # Through text, so that a stored 0.1 is not read as 0.10000000149.
            Entry(sides[0][row], sides[1][column], float(str(values[row, column])), header.name)
            for row, column in np.argwhere(values != 0).tolist()
        ]
        yield Symbol(header.name, entries, sides[0], sides[1])


def _records(raw: bytes) -> Iterator[bytes]:
    start = 0
    while start < len(raw):
        length = raw[start : start + 4]
        end = start + 4 + int.from_bytes(length, "little")
        if raw[end : end + 4] != length:
            raise ValueError(f"it is damaged or cut short at byte {start:,}")
        yield raw[start + 4 : end]
        start = end + 4


def _group(records: Iterator[bytes]) -> list[tuple[str, list[bytes]]]:
    headers: list[tuple[str, list[bytes]]] = []
    for record in records:
        if len(record) == 4:
            headers.append((_text(record), []))
        else:
            headers[-1][1].append(record[4:])
    return headers


def _read_header(name: str, records: list[bytes], room: int) -> Header:
    rest = iter(records)
    first = next(rest)
    kind, title = first[:6], _text(first[6:76])
    rank, *shape = _integers(first[76:])
    if rank != len(shape) or min(shape) < 0:
        raise ValueError(f"header {name} has no valid size")
    if kind == b"1CFULL" and min(shape) > 0:
        return Header(name, title, strings=_read_strings(rest, *shape[:2]))
    if kind not in (b"REFULL", b"RESPSE") or not min(shape):
        return Header(name, title)
    if math.prod(shape) > room:
        raise ValueError(f"header {name} takes it past the limit of {limits.CELLS:,} cells")
    sets = _read_sets(rest, shape)
    values = _read_full(rest, shape) if kind == b"REFULL" else _read_sparse(rest, shape)
    if math.prod(map(len, sets)) != values.size:
        return Header(name, title)
    return Header(name, title, sets=sets, values=values.reshape([len(each) for each in sets]))


def _read_strings(records: Iterator[bytes], count: int, width: int) -> list[str]:
    strings: list[str] = []
    while len(strings) < count:
        body = next(records)[12:]
        strings += [_text(body[start : start + width]) for start in range(0, len(body), width)]
    if len(strings) != count:
        raise ValueError("a list of names has the wrong length")
    return strings


def _read_sets(records: Iterator[bytes], shape: list[int]) -> list[list[str]]:
    """The elements along each dimension; none if the file does not name them all."""
    record = next(records)
    rank = _integers(record[:12])[2]
    names = [record[28 + _NAME_WIDTH * n :][:_NAME_WIDTH] for n in range(min(rank, len(shape)))]
    states = record[28 + _NAME_WIDTH * len(names) :][: len(names)]
    elements: dict[bytes, list[str]] = {}
    for name, state, size in zip(names, states, shape, strict=False):
        if state == ord("k") and name not in elements:
            elements[name] = _read_strings(records, size, _NAME_WIDTH)
    return [elements[name] for name in names] if set(names) == set(elements) else []


def _read_full(records: Iterator[bytes], shape: list[int]) -> NDArray[np.float32]:
    """Values come in blocks, each after a record of its first and last index on each dimension."""
    next(records)
    values, filled = np.zeros(shape, np.float32), 0
    for bounds in records:
        ends = _integers(bounds)[1:]
        block = values[tuple(slice(a - 1, b) for a, b in zip(ends[::2], ends[1::2], strict=True))]
        block[...] = np.frombuffer(next(records)[4:], "<f4").reshape(block.shape, order="F")
        filled += block.size
    if filled != values.size:
        raise ValueError("an array is incomplete")
    return values


def _read_sparse(records: Iterator[bytes], shape: list[int]) -> NDArray[np.float32]:
    """Values come with their positions, counted from 1 with the first index running fastest."""
    expected = _integers(next(records)[:4])[0]
    values = np.zeros(math.prod(shape), np.float32)
    for record in records:
        count = _integers(record[:12])[2]
        positions = np.frombuffer(record, "<i4", count, 12)
        if (positions < 1).any():
            raise ValueError("an array has a position outside it")
        values[positions - 1] = np.frombuffer(record, "<f4", count, 12 + 4 * count)
        expected -= count
    if expected:
        raise ValueError("an array is incomplete")
    return values.reshape(shape, order="F")


def _integers(raw: bytes) -> tuple[int, ...]:
    return struct.unpack(f"<{len(raw) // 4}i", raw)


def _text(raw: bytes) -> str:
    return raw.decode("latin-1").strip(" \0")


def write_har(sam: SAM, path: Path, context: Context) -> None:
    """The set ``ACC`` and the array ``SAM``; and ``CODE`` if a code is no GEMPACK name."""
    names = gempack_names(sam.codes)
    records = _string_header("ACC", "Set ACC Accounts", names, _NAME_WIDTH)
    if names != list(sam.codes):
        in_full = [escape(code, to_ascii=True) for code in sam.codes]
        records += _string_header("CODE", _CODES_TITLE, in_full, max(map(len, in_full)))
    records += _matrix_header(sam, names, context.caption)
    with path.open("wb") as file:
        for record in records:
            file.write(_packed(len(record)) + record + _packed(len(record)))


def _string_header(name: str, title: str, strings: list[str], width: int) -> list[bytes]:
    about = _PAD + b"1CFULL" + _fixed(title, 70) + _packed(2, len(strings), width)
    return [_fixed(name, 4), about, *_string_records(strings, width)]


def _string_records(strings: list[str], width: int) -> list[bytes]:
    step = max(1, 4 * _VALUES_IN_A_RECORD // width)
    parts = [strings[start : start + step] for start in range(0, len(strings), step)]
    return [
        _PAD
        + _packed(len(parts) - done, len(strings), len(part))
        + b"".join(_fixed(text, width) for text in part)
        for done, part in enumerate(parts)
    ]


def _matrix_header(sam: SAM, names: list[str], title: str) -> list[bytes]:
    size = len(sam)
    if size * size > limits.CELLS:
        raise SamkitError(f"{size:,} accounts are too many for a HAR file; use Parquet or GDX")
    exact = sam.to_sparse().toarray()
    if np.abs(exact).max() > np.finfo(np.float32).max:
        raise SamkitError("a cell is too large for the single precision of a HAR file")
    shape = _packed(7, size, size, 1, 1, 1, 1, 1)
    sets = _packed(1, 1, 2) + _fixed("SAM", 12) + _packed(1) + _fixed("ACC", 12) * 2
    records = [
        b"SAM ",
        _PAD + b"REFULL" + _fixed(title, 70) + shape,
        _PAD + sets + b"kk" + _packed(0, 0, 0),
        *_string_records(names, _NAME_WIDTH),
    ]
    blocks = [shape]
    step = max(1, _VALUES_IN_A_RECORD // size)
    for start in range(0, size, step):
        blocks.append(_packed(1, size, start + 1, min(start + step, size), *[1] * 10))
        blocks.append(exact[:, start : start + step].astype("<f4").tobytes(order="F"))
    return records + [_PAD + _packed(len(blocks) - done) + each for done, each in enumerate(blocks)]


def _packed(*integers: int) -> bytes:
    return struct.pack(f"<{len(integers)}i", *integers)


def _fixed(text: str, width: int) -> bytes:
    return in_ascii(text).encode().ljust(width)[:width]
