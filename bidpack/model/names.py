"""When two spellings are one name. Spreadsheets, JSON and open auctions all go by this.

Spellings that differ only in their outer blanks or their Unicode form cannot be told apart by eye, and a
spreadsheet does not keep the difference. Spellings that differ in case, inner spacing or a final point look
alike: they are probably one name, so bidpack asks.
"""

import unicodedata
from collections.abc import Iterable, Iterator
from functools import cached_property

BLANKS = "".join(filter(str.isspace, map(chr, range(0x3001)))) + "\u200b\u200e\u200f\u2060\ufeff"


def clean_text(text: str) -> str:
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n").strip(BLANKS))


def name_key(name: str) -> str:
    """Equal for names that look alike."""
    if not name.isascii():
        name = unicodedata.normalize("NFKC", name.strip(BLANKS))
    return "".join(name.casefold().split()).removesuffix(".0").rstrip(".")


def lookalikes(names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Pairs of names that look alike."""
    seen: dict[str, str] = {}
    for name in sorted(names):
        if (other := seen.setdefault(name_key(name), name)) != name:
            yield other, name


def are_letters(first: str, second: str) -> bool:
    """`a` and `A` are labels in a series far more often than two spellings of one name."""
    return len(first) == len(second) == 1


class Spellings:
    """Names that an auction has already, and that later input must keep to."""

    def __init__(self, known: Iterable[str]) -> None:
        self._known = dict.fromkeys(known)

    def resolve(self, name: str) -> str:
        """The known spelling, if this is the same but for outer blanks or Unicode form; otherwise itself."""
        return name if name in self._known else self._by_clean_text.get(clean_text(name), name)

    def lookalike(self, name: str) -> str | None:
        """For a name that is not known: a known one that it looks like."""
        other = None if name in self._known else self._by_key.get(name_key(name))
        return None if other is None or are_letters(name, other) else other

    @cached_property
    def _by_clean_text(self) -> dict[str, str]:
        return {clean_text(name): name for name in reversed(self._known)}

    @cached_property
    def _by_key(self) -> dict[str, str]:
        return {name_key(name): name for name in reversed(self._known)}
