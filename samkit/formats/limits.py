"""How large a file may be. Each limit is far above real use, and is met with a quick refusal."""

from pathlib import Path

from samkit.errors import InputError

FILE_BYTES = 250_000_000
UNPACKED_BYTES = 500_000_000
CELLS = 30_000_000
ACCOUNTS = 20_000


def check_file(path: Path) -> None:
    """Refuse what is missing, empty, too large or not an ordinary file."""
    if not path.exists():
        raise InputError.at(path, None, "there is no such file")
    if not path.is_file():
        raise InputError.at(path, None, "this is not a file")
    if not path.stat().st_size:
        raise InputError.at(path, None, "the file is empty")
    check_limit(path, None, path.stat().st_size, FILE_BYTES, "bytes")


def check_limit(path: Path, place: str | None, count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError.at(path, place, f"has {count:,} {what}, and the limit is {limit:,}")
