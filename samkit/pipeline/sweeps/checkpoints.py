"""The solved draws of an unfinished sweep, kept in files so that it can resume."""

import hashlib
import json
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from pathlib import Path

import numpy as np

from samkit.accounts import Accounts
from samkit.formats.atomic import replacing
from samkit.pipeline.building.fingerprint import code_hash
from samkit.pipeline.sweeps.work import Job, Outcome
from samkit.sam import SAM

FOLDER = ".samkit-sweeps"


class Checkpoints:
    """One file a chunk, in a folder named for everything that a draw's result depends on."""

    def __init__(self, project: Path, name: str, job: Job) -> None:
        self._of_sweep = project / FOLDER / _digest(name)
        self._folder = self._of_sweep / _digest([code_hash(), job])

    def load(self) -> list[Outcome]:
        found: dict[tuple[int, str], Outcome] = {}
        for file in sorted(self._folder.glob("*.json")):
            with suppress(OSError, ValueError, TypeError):
                outcomes = [Outcome(*row) for row in json.loads(file.read_bytes())]
                # The draws of a damaged file are solved again.
                if file.stem == _digest(outcomes):
                    found |= {(each.draw, each.closure): each for each in outcomes}
        return list(found.values())

    def save(self, outcomes: list[Outcome]) -> None:
        with replacing(self._folder / f"{_digest(outcomes)}.json") as draft:
            draft.write_text(json.dumps(outcomes), encoding="ascii")

    def discard(self) -> None:
        """Those of the sweep's earlier settings too."""
        shutil.rmtree(self._of_sweep, ignore_errors=True)
        with suppress(OSError):
            self._of_sweep.parent.rmdir()


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, default=_plain).encode()).hexdigest()[:24]


def _plain(value: object) -> object:
    """A value that JSON lacks, as ones that it has. A pickle differs from run to run."""
    if is_dataclass(value):
        # A ``source`` only says, for messages, where the value was typed.
        return [_itemised(getattr(value, f.name)) for f in fields(value) if f.name != "source"]
    if isinstance(value, SAM):
        return [value.codes, [*value.cells()]]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Accounts):
        return [*value]
    raise TypeError(f"a checkpoint cannot be keyed by a {type(value).__name__}")


def _itemised(value: object) -> object:
    """JSON's keys are text, and ours may be cells."""
    if not isinstance(value, Mapping):
        return value
    items: Iterable[tuple[object, object]] = value.items()
    return [(key, _itemised(item)) for key, item in items]
