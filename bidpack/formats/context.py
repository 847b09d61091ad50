"""What every reader is given, and where it says how it read."""

from dataclasses import dataclass, field
from typing import Any

from bidpack.formats.options import ReadOptions
from bidpack.model.errors import MAX_PROBLEMS
from bidpack.model.file_reading import Reading
from bidpack.model.limits import Limits
from bidpack.model.notice import Notice


@dataclass
class Context:
    """`reading` is filled in as the readers decide things; its counts are set last."""

    options: ReadOptions
    limits: Limits
    reading: Reading = field(default_factory=lambda: Reading(format="", bids=0, items=0, bidders=0))
    warnings: list[Notice] = field(default_factory=list)
    # The currencies that every sign and code seen so far can mean.
    currencies: frozenset[str] = frozenset()

    def warn(self, code: str, message: str) -> None:
        if len(self.warnings) < MAX_PROBLEMS:
            self.warnings.append(Notice(code=code, message=message))

    def note(self, sentence: str) -> None:
        self.reading.notes.append(sentence)


def at_line(line: Any, _field: str = "", _index: int | None = None) -> str:
    """The locator of formats that have one bid a line."""
    return f"line {line}"
