"""The auction as a JSON document: its keys and their shapes."""

from collections.abc import Mapping
from typing import Any, TypeVar, get_args

from bidpack.model.bid import (
    Bid,
    Cover,
    Direction,
    FullBid,
    Item,
    Language,
    ReservesAre,
    SimpleBid,
    ZeroPrices,
    has_text,
)
from bidpack.model.bidder import Bidder
from bidpack.model.builder import AuctionBuilder
from bidpack.model.criterion import Criterion, values_to_dict
from bidpack.model.currency import CODES
from bidpack.model.errors import InputError, Problem, quoted
from bidpack.model.fields import LISTS, is_unicode
from bidpack.model.item_terms import ItemTerms
from bidpack.model.limits import DEFAULT_LIMITS, Limits
from bidpack.model.money import format_amount
from bidpack.model.options import Options, parse_options
from bidpack.model.price_breaks import read_price_breaks
from bidpack.model.quantity import default_step, quantity_in_json
from bidpack.model.rule import Rule

_AUCTION_KEYS = frozenset(
    {"name", "currency", "options", "direction", "cover", "language", "zero_prices", "reserves_are"}
    | {"items", "criteria", "bidders", "bids", "rules"}
)
_ITEM_KEYS = frozenset({"id", *ItemTerms._fields})
_PLAIN_BID_KEYS = frozenset({"id", "bidder", "items", "price", "xor_groups", "min_quantity", "max_quantity"})
_BID_KEYS = _PLAIN_BID_KEYS | {"fixed_charge", "values", "breaks", "bands"}

_Choice = TypeVar("_Choice", bound=str)


def builder_from_document(document: object, limits: Limits = DEFAULT_LIMITS) -> AuctionBuilder:
    """Read parsed JSON. Faults are located by JSON pointer."""
    if not isinstance(document, Mapping):
        raise InputError([Problem("", 'an auction must be an object such as {"bids": [...]}')])
    builder = AuctionBuilder(pointer, limits)
    builder.check_keys(document, _AUCTION_KEYS, "")
    _read_name(builder, document.get("name"))
    builder.language = _choice(builder, document, "language", get_args(Language))
    builder.direction = _choice(builder, document, "direction", get_args(Direction))
    builder.cover = _choice(builder, document, "cover", get_args(Cover))
    builder.zero_prices = _choice(builder, document, "zero_prices", get_args(ZeroPrices))
    builder.reserves_are = _choice(builder, document, "reserves_are", get_args(ReservesAre))
    _read_currency(builder, document.get("currency"))
    _read_options(builder, document.get("options"))
    builder.items_declared = isinstance(document.get("items"), LISTS)
    if "bids" not in document:
        builder.fault("/bids", "'bids' is required; it may be an empty list")
    elif document["bids"] is None:
        builder.fault("/bids", "must be a list")
    for key, read in (
        ("items", _read_item),
        ("criteria", _read_criterion),
        ("bidders", _read_bidder),
        ("bids", _read_bid),
        ("rules", _read_rule),
    ):
        for position, entry in enumerate(builder.as_list(document.get(key), "", key)):
            read(builder, entry, f"/{key}/{position}")
    return builder


def item_to_dict(item: Item, direction: Direction) -> dict[str, Any]:
    entry: dict[str, Any] = {"id": item.id}
    if item.quantity != 1:
        entry["quantity"] = quantity_in_json(item.quantity)
    if item.step != default_step(item.quantity):
        entry["step"] = quantity_in_json(item.step)
    # When buying, a reserve of 0 is not the same as none.
    if item.reserve or (direction == "buy" and not item.required):
        entry["reserve"] = format_amount(item.reserve)
    if item.baseline is not None:
        entry["baseline"] = format_amount(item.baseline)
    if item.tags:
        entry["tags"] = list(item.tags)
    if has_text(item):
        text = {"description": item.description, "unit": item.unit, "details": dict(item.details)}
        entry |= {key: value for key, value in text.items() if value}
    return entry


def bid_to_dict(bid: Bid) -> dict[str, Any]:
    entry: dict[str, Any] = {
        "id": bid.id,
        "bidder": bid.bidder,
        "items": list(bid.items),
        "price": format_amount(bid.price),
    }
    if bid.xor_groups:
        entry["xor_groups"] = list(bid.xor_groups)
    if type(bid) is FullBid:
        if bid.units.count(1) < len(bid.units):
            entry["items"] = dict(zip(bid.items, map(quantity_in_json, bid.units), strict=True))
        # Where the step is not 1, an end of 1 is no default.
        if bid.min_quantity != 1 or bid.step != 1:
            entry["min_quantity"] = quantity_in_json(bid.min_quantity)
        if bid.max_quantity != 1 or bid.step != 1:
            entry["max_quantity"] = quantity_in_json(bid.max_quantity)
        if bid.fixed_charge:
            entry["fixed_charge"] = format_amount(bid.fixed_charge)
        if bid.values:
            entry["values"] = values_to_dict(bid.values)
    return entry


def pointer(place: str, field: str, index: int | None) -> str:
    return f"{place}/{field}" if index is None else f"{place}/{field}/{index}"


def _read_name(builder: AuctionBuilder, name: object) -> None:
    longest = builder.limits.max_id_length
    if name is None or (isinstance(name, str) and len(name) <= longest and is_unicode(name)):
        builder.name = name
    else:
        builder.fault("/name", f"the name must be text of at most {longest} characters")


def _read_currency(builder: AuctionBuilder, code: object) -> None:
    if isinstance(code, str) and code.upper() in CODES:
        builder.currency = code.upper()
    elif code is not None:
        builder.fault(
            "/currency", f"the currency must be a code of ISO 4217, such as EUR, not {quoted(code)}"
        )


def _choice(
    builder: AuctionBuilder, document: Mapping[str, Any], key: str, choices: tuple[_Choice, ...]
) -> _Choice:
    """The first of `choices` is the default."""
    value = document.get(key)
    if value is not None and value not in choices:
        builder.fault(f"/{key}", f"the {key} must be {' or '.join(map(repr, choices))}, not {quoted(value)}")
    return next((choice for choice in choices if choice == value), choices[0])


def _read_options(builder: AuctionBuilder, options: object) -> None:
    if isinstance(options, Options):
        builder.options = options
    elif isinstance(options, Mapping):
        try:
            builder.options = parse_options(options, "/options/")
        except InputError as error:
            for problem in error.errors:
                builder.fault(*problem)
    elif options is not None:
        builder.fault("/options", "must be an object")


def _read_item(builder: AuctionBuilder, item: object, place: str) -> None:
    if isinstance(item, Item):
        item = item_to_dict(item, builder.direction)
    if isinstance(item, Mapping):
        builder.check_keys(item, _ITEM_KEYS, place)
        terms = {key: item[key] for key in ItemTerms._fields if key in item}
        if "tags" in terms:
            terms["tags"] = builder.as_list(terms["tags"], place, "tags")
        builder.add_item(place, item.get("id"), **terms)
    else:
        builder.add_item(place, item)


def _read_criterion(builder: AuctionBuilder, criterion: object, place: str) -> None:
    if isinstance(criterion, Criterion):
        criterion = criterion.to_dict()
    builder.add_criterion(place, criterion if isinstance(criterion, Mapping) else {"name": criterion})


def _read_bidder(builder: AuctionBuilder, bidder: object, place: str) -> None:
    if isinstance(bidder, Bidder):
        bidder = bidder.to_dict()
    builder.add_bidder(place, bidder if isinstance(bidder, Mapping) else {"id": bidder})


def _read_rule(builder: AuctionBuilder, rule: object, place: str) -> None:
    if isinstance(rule, Rule):
        rule = rule.to_dict()
    if isinstance(rule, Mapping):
        builder.add_rule(place, rule)
    else:
        builder.fault(place, 'a rule must be an object such as {"limit": "winners", "max": 3}')


def _read_bid(builder: AuctionBuilder, bid: object, place: str) -> None:
    if isinstance(bid, FullBid):
        bid = bid_to_dict(bid)
    elif isinstance(bid, SimpleBid):
        bid = bid._asdict()
    if not isinstance(bid, dict | Mapping):
        builder.fault(place, 'a bid must be an object such as {"items": ["a"], "price": 10}')
        return
    is_plain = bid.keys() <= _PLAIN_BID_KEYS
    if not is_plain:
        builder.check_keys(bid, _BID_KEYS, place)
    items, price, groups = bid.get("items"), bid.get("price"), bid.get("xor_groups")
    if price is None:
        builder.fault(f"{place}/price", "a bid needs a price")
        price = 0
    if not isinstance(items, LISTS):
        if not isinstance(items, Mapping):
            builder.fault(f"{place}/items", "a bid needs a list of items, or a map from items to units")
            return
        items = dict(items)
    groups = () if groups is None else builder.as_list(groups, place, "xor_groups")
    least, most = bid.get("min_quantity"), bid.get("max_quantity")
    builder.add_bid(place, items, price, bid.get("id"), bid.get("bidder"), groups, least, most)
    if not is_plain:
        breaks = read_price_breaks(builder, place, bid)
        builder.add_offer_terms(place, bid.get("fixed_charge"), bid.get("values"), breaks)
