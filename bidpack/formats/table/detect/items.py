"""Settling what the names in all sheets of bids stand for."""

from collections.abc import Callable
from decimal import Decimal
from functools import cache
from itertools import chain

from bidpack.formats.context import Context
from bidpack.formats.source import either
from bidpack.formats.table.detect.detector import Detector
from bidpack.formats.table.detect.shorthand import find_shorthand
from bidpack.formats.table.lots import Lots
from bidpack.model.errors import MAX_PROBLEMS, InputError, Problem, quoted, suggestion
from bidpack.model.names import lookalikes
from bidpack.model.rule import in_a_list

_MAX_NAMED = 4


def settle_items(sheets: list[Detector], lots: Lots, context: Context) -> None:
    """Expand shorthand. Raises InputError where a name could be a lot of its own, or another's."""
    names = _names(sheets)
    _expand(sheets, names, lots, context)
    problems = []
    if lots.is_complete:
        for name in [name for name in _names(sheets) if name not in lots.known][:MAX_PROBLEMS]:
            problems.append(
                (
                    name,
                    f"item {quoted(name)} is not among the lots that are "
                    f"listed{suggestion(name, lots.known)}",
                )
            )
    else:
        # Each spelling would be bought, or sold, once.
        problems += (
            (
                name,
                f"{quoted(name)} and {quoted(other)} look like one item; spell them the same way, or, if "
                "they are different items, list both in a file of `items`",
            )
            for other, name in lookalikes(names)
            if not {name, other} <= lots.known
            and (lots.is_purchase or len(sheets) > 1 or not sheets[0].tells_apart(name, other))
        )
    if problems:
        raise InputError(Problem(_locate(sheets, name), message) for name, message in problems)


def _names(sheets: list[Detector]) -> list[str]:
    return list(dict.fromkeys(chain.from_iterable(sheet.item_names() for sheet in sheets)))


def _locate(sheets: list[Detector], name: str) -> str:
    return next(filter(None, (sheet.locate_item(name) for sheet in sheets)), "")


def _expand(sheets: list[Detector], names: list[str], lots: Lots, context: Context) -> None:
    asked = context.options.shorthand
    if not sheets or asked is False or (asked is None and context.options.item_separator == "none"):
        return
    whole = lots.known.union(*(sheet.whole_names for sheet in sheets))
    header = "items" if sheets[0].table.grid == "price_grid" else sheets[0].table.name("items")
    meanings = find_shorthand(names, whole, header, _dearest(sheets))
    expansions = {
        name: f"{quoted(name)} for {in_a_list(list(map(quoted, meaning.items)), _MAX_NAMED)}"
        for name, meaning in meanings.items()
    }
    if doubtful := [name for name, meaning in meanings.items() if not (meaning.is_plain or asked)]:
        advice = "set the option `shorthand` to true or false"
        problems = (
            Problem(
                _locate(sheets, name),
                f"{quoted(name)} can be one item or several: it may be "
                f"short{expansions[name].removeprefix(quoted(name))}; {advice}",
            )
            for name in doubtful
        )
        labels = {True: "Such names stand for several items", False: "Each is one item"}
        raise InputError(problems, either("shorthand", labels))
    if meanings:
        for sheet in sheets:
            sheet.expand({name: meaning.items for name, meaning in meanings.items()})
        shown = "; ".join(list(expansions.values())[:_MAX_NAMED])
        if len(expansions) > _MAX_NAMED:
            shown += "; and others"
        context.warn(
            "shorthand",
            f"Some names were read as short for several items: {shown}. If each is one item, set the option "
            "`shorthand` to false.",
        )


def _dearest(sheets: list[Detector]) -> Callable[[str], bool]:
    """A bid on everything is priced above any on one item."""

    @cache
    def highest() -> dict[str, Decimal]:
        prices = chain.from_iterable(sheet.highest_prices().items() for sheet in sheets)
        return dict(sorted(prices, key=lambda entry: entry[1]))

    @cache
    def top() -> Decimal:
        return max(highest().values())

    return lambda name: name in highest() and highest()[name] == top()
