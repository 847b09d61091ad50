"""The auction as a JSON document: its keys and their shapes."""

from collections.abc import Mapping, Sequence
from typing import Any

from bidpack.model.bid import Bid, Item
from bidpack.model.builder import AuctionBuilder, is_unicode
from bidpack.model.errors import InputError, Problem, quoted, suggestion
from bidpack.model.limits import DEFAULT_LIMITS, Limits
from bidpack.model.options import Options, parse_options

_AUCTION_KEYS = frozenset({"name", "items", "language", "bids", "options"})
_ITEM_KEYS = frozenset(Item._fields)
_BID_KEYS = frozenset(Bid._fields)
_LISTS = (list, tuple)


def builder_from_document(document: object, limits: Limits = DEFAULT_LIMITS) -> AuctionBuilder:
    """Read parsed JSON. Faults are located by JSON pointer."""
    if not isinstance(document, Mapping):
        raise InputError([Problem("", 'an auction must be an object such as {"bids": [...]}')])
    builder = AuctionBuilder(_pointer, limits)
    _check_keys(builder, document, _AUCTION_KEYS, "")
    _read_name(builder, document.get("name"))
    _read_language(builder, document.get("language"))
    _read_options(builder, document.get("options"))
    if document.get("items") is not None:
        builder.items_declared = isinstance(document["items"], _LISTS)
        for position, item in enumerate(_list(builder, document["items"], "/items")):
            _read_item(builder, item, f"/items/{position}")
    if "bids" not in document:
        builder.fault("/bids", "'bids' is required; it may be an empty list")
    for position, bid in enumerate(_list(builder, document.get("bids", ()), "/bids")):
        _read_bid(builder, bid, f"/bids/{position}")
    return builder


def _pointer(place: str, field: str, index: int | None) -> str:
    return f"{place}/{field}" if index is None else f"{place}/{field}/{index}"


def _check_keys(builder: AuctionBuilder, entry: Mapping[Any, Any], known: frozenset[str], place: str) -> None:
    if entry.keys() <= known:
        return
    for key in entry:
        if key not in known:
            token = quoted(key)[1:-1].replace("~", "~0").replace("/", "~1")
            builder.fault(
                f"{place}/{token}", f"unknown key {quoted(key)}{suggestion(str(key), sorted(known))}"
            )


def _list(builder: AuctionBuilder, value: object, place: str) -> Sequence[Any]:
    if isinstance(value, _LISTS):
        return value
    builder.fault(place, "must be a list")
    return ()


def _read_name(builder: AuctionBuilder, name: object) -> None:
    longest = builder.limits.max_id_length
    if name is None or (isinstance(name, str) and len(name) <= longest and is_unicode(name)):
        builder.name = name
    else:
        builder.fault("/name", f"the name must be text of at most {longest} characters")


def _read_language(builder: AuctionBuilder, language: object) -> None:
    if language == "xor":
        builder.language = "xor"
    elif language not in (None, "or"):
        builder.fault("/language", f"the language must be 'or' or 'xor', not {quoted(language)}")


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
        builder.add_item(place, *item)
    elif isinstance(item, Mapping):
        _check_keys(builder, item, _ITEM_KEYS, place)
        builder.add_item(place, item.get("id"), item.get("reserve"))
    else:
        builder.add_item(place, item)


def _read_bid(builder: AuctionBuilder, bid: object, place: str) -> None:
    if isinstance(bid, Bid):
        bid = bid._asdict()
    if not isinstance(bid, dict | Mapping):
        builder.fault(place, 'a bid must be an object such as {"items": ["a"], "price": 10}')
        return
    _check_keys(builder, bid, _BID_KEYS, place)
    items, price, groups = bid.get("items"), bid.get("price"), bid.get("xor_groups")
    if price is None:
        builder.fault(f"{place}/price", "a bid needs a price")
        price = 0
    if not isinstance(items, _LISTS):
        builder.fault(f"{place}/items", "a bid needs a list of items")
        return
    groups = () if groups is None else _list(builder, groups, f"{place}/xor_groups")
    builder.add_bid(place, items, price, bid.get("id"), bid.get("bidder"), groups)
