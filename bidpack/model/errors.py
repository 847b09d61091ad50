"""The errors that bidpack raises, and helpers that word them."""

from collections.abc import Iterable
from difflib import get_close_matches
from heapq import nlargest
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from bidpack.model.sheet_plan import SheetPlan

MAX_PROBLEMS = 100
_MAX_QUOTED_LENGTH = 60
_MAX_SUGGESTION_CANDIDATES = 2000
# Only so many are compared in full: those that share the most pairs of letters with the name.
_MAX_COMPARED = 20


class BidpackError(Exception):
    """Base of every error that bidpack raises on purpose."""


class Problem(NamedTuple):
    """One fault in the input: a JSON pointer, line or cell, and its cause."""

    location: str
    message: str

    def __str__(self) -> str:
        return f"{self.location}: {self.message}" if self.location else self.message


class Choice(NamedTuple):
    """An answer to a question about a file. `options` are the keywords of `read` to add."""

    label: str
    options: dict[str, str | bool]


class InputError(BidpackError, ValueError):
    """The input cannot be used. `errors` lists the first 100 faults.

    If the first is a question, `choices` has its answers, the likeliest first. `plans` shows how far the
    reading of a spreadsheet came.
    """

    def __init__(self, errors: Iterable[Problem], choices: Iterable[Choice] = ()) -> None:
        self.errors = list(dict.fromkeys(islice(errors, MAX_PROBLEMS)))
        self.choices = list(choices)
        self.plans: list[SheetPlan] = []
        super().__init__(self.errors)

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors))


class TooLargeError(InputError):
    """The input has more bytes, bids or items than the limits allow."""


def quoted(value: object) -> str:
    """A user's value, shortened and escaped for a message."""
    text = str(value)
    return repr(text if len(text) <= _MAX_QUOTED_LENGTH else text[:_MAX_QUOTED_LENGTH] + "…")


def suggestion(name: str, known: Iterable[str]) -> str:
    """A clause naming the known name nearest to `name`, or "" if none is near."""
    wanted = name[:_MAX_QUOTED_LENGTH].casefold()
    folded = {candidate.casefold(): candidate for candidate in known}
    if wanted not in folded and len(folded) > _MAX_SUGGESTION_CANDIDATES:
        # difflib is slow; a typo leaves at least one end of a name intact.
        head, tail = wanted[: len(wanted) // 2], wanted[len(wanted) // 2 + 1 :]
        alike = (key for key in folded if key.startswith(head) or key.endswith(tail))
        folded = {key: folded[key] for key in islice(alike, _MAX_SUGGESTION_CANDIDATES)}
    if wanted not in folded and len(folded) > _MAX_COMPARED:
        pairs = {wanted[at : at + 2] for at in range(len(wanted) - 1)}
        closest = nlargest(_MAX_COMPARED, folded, lambda key: (sum(pair in key for pair in pairs), -len(key)))
        folded = {key: folded[key] for key in closest}
    nearest = [wanted] if wanted in folded else get_close_matches(wanted, folded, n=1, cutoff=0.5)
    return f"; did you mean {quoted(folded[nearest[0]])}?" if nearest else ""
