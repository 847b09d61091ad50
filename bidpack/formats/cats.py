"""The format of the Combinatorial Auction Test Suite: `id price good ... #`, under a header of counts."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bidpack.formats.batch import Batch, BatchBuilder
from bidpack.formats.context import Context, at_line
from bidpack.formats.numbered import Line, check_bid_count, content_lines, declare_items, whole_number
from bidpack.model.builder import AuctionBuilder
from bidpack.model.errors import quoted

KEYWORD_LINE = re.compile(r"(goods|bids|dummy)[\s:=]+(\d{1,18})\s*#?", re.IGNORECASE | re.ASCII)
_SHORT_HEADER = re.compile(r"(\d{1,18})\s+(\d{1,18})(?:\s*#|\s+(\d{1,18}))?", re.ASCII)


class _Count(NamedTuple):
    line: int
    value: int


class _Offer(NamedTuple):
    line: int
    id: str
    price: str
    goods: list[str]
    dummies: list[str]


def read_cats(text: str, context: Context) -> AuctionBuilder:
    builder = BatchBuilder(at_line, context.limits)
    counts, lines = _split_header(list(content_lines(text)), builder)
    goods = None
    if "goods" in counts:
        goods = declare_items(builder, *counts["goods"], first=_first_good(counts, lines, context))
    else:
        context.warn(
            "no_header",
            "The file does not declare its goods, so only goods with negative numbers were read as dummy "
            "goods.",
        )
    offers = list(_offers(lines, goods, builder))
    if offers:
        places, ids, prices, bundles, dummies = zip(*offers, strict=True)
        builder.add_bids(
            Batch(places, bundles, prices, ids, list(_link_by_dummies(offers)), list(map(tuple, dummies)))
        )
    check_bid_count(context, counts["bids"].value if "bids" in counts else None, len(offers))
    _report_dummies(context, offers, counts.get("dummy"))
    return builder


def _split_header(lines: list[Line], builder: AuctionBuilder) -> tuple[dict[str, _Count], list[Line]]:
    if lines and (short := _SHORT_HEADER.fullmatch(lines[0].text)):
        declared = zip(("goods", "bids", "dummy"), short.groups(), strict=True)
        return {key: _Count(lines[0].number, int(value)) for key, value in declared if value}, lines[1:]
    counts: dict[str, _Count] = {}
    for position, line in enumerate(lines):
        if not (match := KEYWORD_LINE.fullmatch(line.text)):
            return counts, lines[position:]
        if (key := match[1].lower()) in counts:
            builder.fault(at_line(line.number), f"'{key}' is declared twice")
        counts[key] = _Count(line.number, int(match[2]))
    return counts, []


def _first_good(counts: dict[str, _Count], lines: list[Line], context: Context) -> int:
    """Goods count from 0, unless the bids end at the declared number, skip 0, and no dummy is declared."""
    if "dummy" in counts and counts["dummy"].value:
        return 0
    tokens: set[str] = set()
    for line in lines:
        tokens.update(line.text.partition("#")[0].split()[2:])
        if "0" in tokens:
            return 0
    if not tokens or max(whole_number(token) or 0 for token in tokens) != counts["goods"].value:
        return 0
    context.warn("numbering", "The goods were read as counted from 1, as no bid names good 0.")
    return 1


def _offers(lines: list[Line], goods: set[str] | None, builder: AuctionBuilder) -> Iterator[_Offer]:
    # Some writers end no bid with '#'. Where one has it, a bid without it has lost its end.
    terminated = any("#" in line.text for line in lines)
    for number, text in lines:
        content, mark, rest = text.partition("#")
        tokens = content.split()
        if KEYWORD_LINE.fullmatch(text):
            builder.fault(
                at_line(number),
                "a header line comes after the first bid; if two files were joined, give them one header at "
                "the top",
            )
        elif terminated and not mark:
            builder.fault(at_line(number), "the bid does not end with '#'; the file may be cut short")
        elif rest:
            builder.fault(at_line(number), f"{quoted(rest.strip())} follows the '#' that ends the bid")
        elif len(tokens) < 3:
            builder.fault(at_line(number), "a bid needs an id, a price and at least one good")
        elif "." in tokens[0]:
            builder.fault(
                at_line(number), f"a bid starts with its id, but {quoted(tokens[0])} looks like a price"
            )
        elif goods is not None and goods.issuperset(bundle := tokens[2:]):
            yield _Offer(number, tokens[0], tokens[1], bundle, [])
        elif offer := _offer_with_dummies(number, tokens, goods, builder):
            yield offer


def _offer_with_dummies(
    line: int, tokens: list[str], goods: set[str] | None, builder: AuctionBuilder
) -> _Offer | None:
    offer = _Offer(line, tokens[0], tokens[1], [], [])
    for token in tokens[2:]:
        if goods and token in goods:
            offer.goods.append(token)
        elif whole_number(token.removeprefix("-")) is None:
            builder.fault(at_line(line), f"a good must be a whole number, not {quoted(token)}")
            return None
        else:
            name = str(int(token))
            is_real = not name.startswith("-") if goods is None else name in goods
            (offer.goods if is_real else offer.dummies).append(name)
    if not offer.goods:
        builder.fault(
            at_line(line),
            "the bid has only dummy goods; check that the header counts all the goods, which are numbered "
            "from 0",
        )
        return None
    return offer


def _link_by_dummies(offers: list[_Offer]) -> Iterable[str | None]:
    """Each bid's bidder: the id of the first bid that a chain of dummy goods links it to."""
    leader = list(range(len(offers)))

    def find(position: int) -> int:
        while leader[position] != position:
            leader[position] = leader[leader[position]]
            position = leader[position]
        return position

    first_user: dict[str, int] = {}
    for position, offer in enumerate(offers):
        for dummy in offer.dummies:
            earlier, later = sorted((find(first_user.setdefault(dummy, position)), find(position)))
            leader[later] = earlier
    return (offers[find(position)].id if offer.dummies else None for position, offer in enumerate(offers))


def _report_dummies(context: Context, offers: list[_Offer], declared: _Count | None) -> None:
    used = len({dummy for offer in offers for dummy in offer.dummies})
    if used:
        context.note(f"Dummy goods, read as XOR groups: {used}.")
    if used > (count := declared.value if declared else 0):
        message = f"Goods outside the declared ones were read as dummy goods: {used} used, {count} declared."
        context.warn("undeclared_dummies", message)
