"""Saving a result to files."""

import os
from collections.abc import Callable, Collection, Iterable
from pathlib import Path

from bidpack.formats.export import award_sheets, result_csv, result_xlsx
from bidpack.formats.source import refusal
from bidpack.model.auction import Auction
from bidpack.model.errors import BidpackError
from bidpack.model.result import Result

_WRITERS: dict[str, Callable[[Result, Auction], bytes]] = {
    ".json": lambda result, _: f"{result.to_json(indent=2)}\n".encode(),
    ".csv": result_csv,
    ".xlsx": result_xlsx,
    ".zip": award_sheets,
}


def check_outputs(
    outputs: Iterable[Path],
    inputs: list[Path],
    suffixes: Collection[str] | None = _WRITERS,
    flag: str = "--output",
) -> None:
    """Refuse before a long solve what would fail, or destroy the bids, after it."""
    for path in outputs:
        if suffixes and path.suffix.lower() not in suffixes:
            *others, last = suffixes
            cause = f"must end in {', '.join(others)} or {last}" if others else f"must end in {last}"
        elif path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
            cause = "is the input, which would be lost"
        elif not path.parent.is_dir():
            cause = "is in a folder that does not exist"
        elif path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            cause = "cannot be written"
        else:
            continue
        raise refusal(f"{str(path)!r} {cause}", flag)


def save(auction: Auction, result: Result, outputs: Iterable[Path]) -> None:
    """Writes every file that it can before it reports those that it could not."""
    failures = []
    for path in outputs:
        try:
            write_file(path, _WRITERS[path.suffix.lower()](result, auction))
        except BidpackError as error:
            failures.append(str(error))
    if failures:
        raise BidpackError("; ".join(failures))


def write_file(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise BidpackError(f"cannot write {str(path)!r}: {error.strerror}") from None
