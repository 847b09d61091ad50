"""The auction as a JSON document: its keys and their shapes."""

from collections.abc import Mapping, Sequence
from typing import Any

from bidpack.bid import Bid, Item
from bidpack.draft import Draft, is_unicode
from bidpack.errors import InputError, Problem, quoted, suggestion
from bidpack.limits import DEFAULT_LIMITS, Limits
from bidpack.options import Options, parse_options

_AUCTION_KEYS = frozenset({"name", "items", "language", "bids", "options"})
_ITEM_KEYS = frozenset(Item._fields)
_BID_KEYS = frozenset(Bid._fields)
_LISTS = (list, tuple)


def draft_from_document(document: object, limits: Limits = DEFAULT_LIMITS) -> Draft:
    """Read parsed JSON. Faults are located by JSON pointer."""
    if not isinstance(document, Mapping):
        raise InputError([Problem("", 'an auction must be an object such as {"bids": [...]}')])
    draft = Draft(_pointer, limits)
    _check_keys(draft, document, _AUCTION_KEYS, "")
    _read_name(draft, document.get("name"))
    _read_language(draft, document.get("language"))
    _read_options(draft, document.get("options"))
    if document.get("items") is not None:
        draft.items_declared = isinstance(document["items"], _LISTS)
        for position, item in enumerate(_list(draft, document["items"], "/items")):
            _read_item(draft, item, f"/items/{position}")
    if "bids" not in document:
        draft.fault("/bids", "'bids' is required; it may be an empty list")
    for position, bid in enumerate(_list(draft, document.get("bids", ()), "/bids")):
        _read_bid(draft, bid, f"/bids/{position}")
    return draft


def _pointer(place: str, field: str, index: int | None) -> str:
    return f"{place}/{field}" if index is None else f"{place}/{field}/{index}"


def _check_keys(draft: Draft, entry: Mapping[Any, Any], known: frozenset[str], place: str) -> None:
    if entry.keys() <= known:
        return
    for key in entry:
        if key not in known:
            token = quoted(key)[1:-1].replace("~", "~0").replace("/", "~1")
            draft.fault(f"{place}/{token}", f"unknown key {quoted(key)}{suggestion(str(key), sorted(known))}")


def _list(draft: Draft, value: object, place: str) -> Sequence[Any]:
    if isinstance(value, _LISTS):
        return value
    draft.fault(place, "must be a list")
    return ()


def _read_name(draft: Draft, name: object) -> None:
    longest = draft.limits.max_id_length
    if name is None or (isinstance(name, str) and len(name) <= longest and is_unicode(name)):
        draft.name = name
    else:
        draft.fault("/name", f"the name must be text of at most {longest} characters")


def _read_language(draft: Draft, language: object) -> None:
    if language == "xor":
        draft.language = "xor"
    elif language not in (None, "or"):
        draft.fault("/language", f"the language must be 'or' or 'xor', not {quoted(language)}")


def _read_options(draft: Draft, options: object) -> None:
    if isinstance(options, Options):
        draft.options = options
    elif isinstance(options, Mapping):
        try:
            draft.options = parse_options(options, "/options/")
        except InputError as error:
            for problem in error.errors:
                draft.fault(*problem)
    elif options is not None:
        draft.fault("/options", "must be an object")


def _read_item(draft: Draft, item: object, place: str) -> None:
    if isinstance(item, Item):
        draft.add_item(place, *item)
    elif isinstance(item, Mapping):
        _check_keys(draft, item, _ITEM_KEYS, place)
        draft.add_item(place, item.get("id"), item.get("reserve"))
    else:
        draft.add_item(place, item)


def _read_bid(draft: Draft, bid: object, place: str) -> None:
    if isinstance(bid, Bid):
        bid = bid._asdict()
    if not isinstance(bid, dict | Mapping):
        draft.fault(place, 'a bid must be an object such as {"items": ["a"], "price": 10}')
        return
    _check_keys(draft, bid, _BID_KEYS, place)
    items, price, groups = bid.get("items"), bid.get("price"), bid.get("xor_groups")
    if price is None:
        draft.fault(f"{place}/price", "a bid needs a price")
        price = 0
    if not isinstance(items, _LISTS):
        draft.fault(f"{place}/items", "a bid needs a list of items")
        return
    groups = () if groups is None else _list(draft, groups, f"{place}/xor_groups")
    draft.add_bid(place, items, price, bid.get("id"), bid.get("bidder"), groups)
