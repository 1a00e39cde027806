"""Writing a file so that it is either whole or as it was."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from samkit.errors import InputError, UsageError


@contextmanager
def replacing(path: Path, sources: Iterable[Path] = ()) -> Iterator[Path]:
    """A draft to write, which takes the file's place if the block succeeds.

    ``sources`` are files, or folders of them, that must not be overwritten.
    """
    target = path.resolve()
    for source in sources:
        is_same = target.exists() and source.exists() and target.samefile(source)
        if is_same or target.is_relative_to(source.resolve()):
            raise UsageError(f"{path}: this is a source, which is never written to; use a new name")
    if target.exists() and not target.is_file():
        raise InputError.at(path, None, "this is not a file")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".samkit-", dir=target.parent) as folder:
            draft = Path(folder) / target.name
            yield draft
            with draft.open("r+b") as file:
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    except OSError as error:
        raise InputError.at(path, None, f"cannot be written ({error.strerror or error})") from error
