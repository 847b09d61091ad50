"""Names that are valid, but that may not mean what they were read as."""

import re
from collections.abc import Callable, Collection, Iterable

from bidpack.formats.context import Context
from bidpack.model.errors import InputError, Problem, quoted
from bidpack.model.names import are_letters, lookalikes

_SELLER = {"reserve", "reserves", "reserve price", "seller"}
_WITH_QUANTITY = re.compile(r"[0-9]+ ?[x\xd7*] ?(.+)|(.+?) ?(?:[x\xd7*:] ?[0-9]+|\([0-9]+\))")


def review_items(context: Context, items: Collection[str], *, is_matrix: bool) -> None:
    """`2 x Lot 3` would pass for one more item, which conflicts with no other."""
    _warn_of_lookalikes(context, "Items", lookalikes(items))
    if is_matrix:
        return
    for name in items:
        if (match := _WITH_QUANTITY.fullmatch(name)) and (match[1] or match[2]) in items:
            message = (
                f"{quoted(name)} was read as the name of one item. Quantities need a column of their own."
            )
            context.warn("item_name", message)


def review_bidders(
    context: Context, bidders: Collection[str], locate: Callable[[str], str], *, are_limited: bool
) -> None:
    """`are_limited`: by exclusive bids, terms or rules, which a bidder would escape under two spellings."""
    pairs = list(lookalikes(bidders))
    advice = "look like one bidder; spell them the same way, or rename one if they are different bidders"
    if are_limited and (doubtful := [pair for pair in pairs if not are_letters(*pair)]):
        raise InputError(
            Problem(locate(name) or locate(other), f"{quoted(name)} and {quoted(other)} {advice}")
            for other, name in doubtful
        )
    _warn_of_lookalikes(context, "Bidders", pairs)
    for name in sorted(name for name in bidders if name.casefold() in _SELLER):
        message = (
            f"{quoted(name)} was read as a bidder. Reserves are read from a sheet or a file of their own."
        )
        context.warn("bidder_name", message)


def _warn_of_lookalikes(context: Context, what: str, pairs: Iterable[tuple[str, str]]) -> None:
    for other, name in pairs:
        context.warn(
            "similar_names",
            f"{what} {quoted(other)} and {quoted(name)} look alike, but were kept separate. If they are the "
            "same, spell them the same way.",
        )
