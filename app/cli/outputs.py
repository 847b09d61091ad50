"""Saving a result to files."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path

from bidpack.formats.export import result_csv, result_xlsx
from bidpack.formats.source import refusal
from bidpack.model.errors import BidpackError
from bidpack.model.result import Result

_WRITERS: dict[str, Callable[[Result], bytes]] = {
    ".json": lambda result: f"{result.to_json(indent=2)}\n".encode(),
    ".csv": result_csv,
    ".xlsx": result_xlsx,
}


def check_outputs(outputs: Iterable[Path], inputs: list[Path]) -> None:
    """Refuse before a long solve what would fail, or destroy the bids, after it."""
    for path in outputs:
        if path.suffix.lower() not in _WRITERS:
            cause = "must end in .json, .csv or .xlsx"
        elif path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
            cause = "is the input; the bids would be lost"
        elif not path.parent.is_dir():
            cause = "is in a folder that does not exist"
        elif path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            cause = "cannot be written"
        else:
            continue
        raise refusal(f"{str(path)!r} {cause}", "--output")


def save(result: Result, outputs: Iterable[Path]) -> None:
    """Writes every file that it can before it reports those that it could not."""
    failures = []
    for path in outputs:
        try:
            path.write_bytes(_WRITERS[path.suffix.lower()](result))
        except OSError as error:
            failures.append(f"cannot write {str(path)!r}: {error.strerror}")
    if failures:
        raise BidpackError("; ".join(failures))
