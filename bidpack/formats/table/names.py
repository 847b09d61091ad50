"""Names that are valid, but that may not mean what they were read as."""

import re
import unicodedata
from collections.abc import Collection, Iterable

from bidpack.formats.context import Context
from bidpack.model.errors import quoted

_EVERYTHING = {"all", "all items", "all lots", "everything", "*"}
_SELLER = {"reserve", "reserves", "reserve price", "seller"}
_RANGE = re.compile(r"(\D*?)s? ?([0-9]{1,6}) ?(?:-|\u2013|to) ?([0-9]{1,6})")
_NUMBERED = re.compile(r"(\D*?)s? ?([0-9]{1,6})")
_WITH_QUANTITY = re.compile(r"[0-9]+ ?[x\xd7*] ?(.+)|(.+?) ?(?:[x\xd7*:] ?[0-9]+|\([0-9]+\))")


def review_items(context: Context, items: Collection[str]) -> None:
    """Shorthand such as `Lots 1-3` would pass for one more item, which conflicts with no other."""
    _warn_of_lookalikes(context, "Items", items)
    numbered = {(match[1], int(match[2])) for match in map(_NUMBERED.fullmatch, items) if match}
    for name in items if context.reading.layout != "matrix" else ():
        if _is_shorthand(name, items, numbered):
            message = (
                f"{quoted(name)} was read as the name of one item. Ranges and quantities are not expanded."
            )
            context.warn("item_name", message)


def _is_shorthand(name: str, items: Collection[str], numbered: set[tuple[str, int]]) -> bool:
    if match := _RANGE.fullmatch(name):
        low, high = int(match[2]), int(match[3])
        return low < high and any((match[1], number) in numbered for number in (*range(low, high)[:20], high))
    if match := _WITH_QUANTITY.fullmatch(name):
        return (match[1] or match[2]) in items
    return name.casefold() in _EVERYTHING


def review_bidders(context: Context, bidders: Collection[str]) -> None:
    _warn_of_lookalikes(context, "Bidders", bidders)
    for name in sorted(name for name in bidders if name.casefold() in _SELLER):
        message = (
            f"{quoted(name)} was read as a bidder. Reserves are read from a sheet or a file of their own."
        )
        context.warn("bidder_name", message)


def _warn_of_lookalikes(context: Context, what: str, names: Iterable[str]) -> None:
    seen: dict[str, str] = {}
    for name in sorted(names):
        key = "".join(unicodedata.normalize("NFKC", name).casefold().split()).removesuffix(".0")
        if (other := seen.setdefault(key, name)) != name:
            message = f"{what} {quoted(other)} and {quoted(name)} look alike, but were read as two."
            context.warn("similar_names", message)
