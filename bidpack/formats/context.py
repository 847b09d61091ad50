"""What every reader is given, and where it says how it read."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from bidpack.formats.options import ReadOptions
from bidpack.model.errors import MAX_PROBLEMS
from bidpack.model.file_reading import Reading
from bidpack.model.fitting import OpenTerms
from bidpack.model.limits import Limits
from bidpack.model.notice import Notice
from bidpack.model.sheet_plan import SheetPlan


@dataclass
class Currency:
    """What the amounts so far are in, and the codes that every sign seen can mean."""

    name: str | None = None
    meanings: frozenset[str] = frozenset()


def _blank_reading() -> Reading:
    return Reading(format="", bids=0, items=0, bidders=0)


@dataclass
class Context:
    """`reading` is filled in as the readers decide things; its counts are set last."""

    options: ReadOptions
    limits: Limits
    more_bids_to_come: bool = False
    open_terms: OpenTerms | None = None
    may_be_lots: bool = False
    is_one_bidders: bool = False
    reading: Reading = field(default_factory=_blank_reading)
    warnings: list[Notice] = field(default_factory=list)
    currency: Currency = field(default_factory=Currency)
    # The readings of further files and sheets, each with the words that locate it.
    others: list[tuple[str, Reading]] = field(default_factory=list)
    # The headers of all sheets, folded. An option may name a column that only one of them has.
    headers: set[str] = field(default_factory=set)
    # For each sheet of bids, how to show its plan as it then stands.
    previews: list[Callable[[], SheetPlan]] = field(default_factory=list)
    # The entries of `column_roles`, `row_roles` and `criteria` that some sheet has used.
    used_answers: set[str] = field(default_factory=set)

    def for_another(self, prefix: str) -> "Context":
        """Files share their warnings and their currency, but each has its own layout and decimal mark."""
        self.others.append((prefix, reading := _blank_reading()))
        return replace(self, reading=reading)

    def warn(self, code: str, message: str) -> None:
        if len(self.warnings) < MAX_PROBLEMS:
            self.warnings.append(Notice(code=code, message=message))

    def warn_once(self, code: str, message: str) -> None:
        if all(notice.code != code for notice in self.warnings):
            self.warn(code, message)

    def note(self, sentence: str) -> None:
        if sentence not in self.reading.notes:
            self.reading.notes.append(sentence)


def at_line(line: Any, _field: str = "", _index: int | None = None) -> str:
    """The locator of formats that have one bid a line."""
    return f"line {line}"
