"""Holding the terms that a result names against those that its auction, or the caller, asks for."""

from collections.abc import Iterator, Mapping
from typing import Any

from bidpack.model.options import Options
from bidpack.model.verification import AwardTerms

TERM_NAMES = tuple(AwardTerms.model_fields)

_DEFAULTS = Options()
_DEFAULT_TERMS = AwardTerms.of(_DEFAULTS)
# The terms that have an effect only under some choices of another.
_DEPENDS_ON = {"payment_increment": "payments", "core_weights": "payments", "seed": "tie_break"}


class TermsCheck:
    """`given` overrides the auction's options. Once either names a term, the rest are at their defaults.

    A spreadsheet names none. Then nothing can differ, and the terms are the result's own word.
    """

    def __init__(self, of_result: Options, of_auction: Options, given: Mapping[str, Any]) -> None:
        self.checked = AwardTerms.of(of_result)
        asked = {name: value for name, value in of_auction.given().items() if name in TERM_NAMES} | {**given}
        self._sources = dict.fromkeys(asked, "the auction has") | dict.fromkeys(given, "the check was given")
        self.names_tie_rule = bool(asked.get("tie_break") or of_result.tie_break)
        # A seed alone may be meant for the search.
        self._is_stated = bool(asked.keys() - {"seed"})
        self._asked = AwardTerms.of((_DEFAULTS if self._is_stated else of_result).model_copy(update=asked))
        differing = [name for name, value in self.checked if value != getattr(self._asked, name)]
        self.differing = [name for name in differing if _DEPENDS_ON.get(name) not in differing]

    def notes(self) -> Iterator[str]:
        in_force = ", ".join(_term(name, value) for name, value in self.checked if value is not None)
        yield f"The terms checked are: {in_force}."
        for name in self.differing:
            source = self._sources.get(name, "by default the auction has")
            named, asked = (_term(name, getattr(terms, name)) for terms in (self.checked, self._asked))
            yield f"The terms differ: the result has {named}, but {source} {asked}."
        if not self._is_stated and self.checked != _DEFAULT_TERMS:
            yield "The auction names no terms, so these are the result's own. Check that they were agreed."


def _term(name: str, value: object) -> str:
    return f"no {name}" if value is None else f"{name} {value}"
