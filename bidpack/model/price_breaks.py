"""Other prices for larger volumes. Either kind comes to several rates in one XOR group."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from bidpack.model.bid import FullBid
from bidpack.model.fields import FieldChecker
from bidpack.model.money import exactly
from bidpack.model.quantity import Quantity, as_quantity, quantity_in_json, steps_in

BreakKind = Literal["breaks", "bands"]
"""A break's price is for all the units that are won. A band's is only for those above its start."""

START_KEYS: dict[BreakKind, str] = {"breaks": "min_quantity", "bands": "above"}
_MAX_BREAKS = 50


class PriceBreaks(NamedTuple):
    kind: BreakKind
    prices: list[tuple[Quantity, Decimal]]
    """Each with the quantity at which it starts."""


def read_price_breaks(fields: FieldChecker, place: Any, bid: Mapping[str, Any]) -> PriceBreaks | None:
    """`bid` has the keys of the JSON form."""
    kinds = [kind for kind in START_KEYS if fields.as_list(bid.get(kind), place, kind)]
    if not kinds:
        return None
    kind, start_key, prices = kinds[0], START_KEYS[kinds[0]], []
    if len(kinds) > 1:
        fields.fault_at(place, "bands", "a rate has breaks or bands, not both")
    if len(bid[kind]) > _MAX_BREAKS:
        fields.fault_at(place, kind, f"there are more than {_MAX_BREAKS}, the limit")
        return None
    for index, entry in enumerate(bid[kind]):
        if not isinstance(entry, Mapping) or None in (entry.get(start_key), entry.get("price")):
            fields.fault_at(
                place, kind, f'must be an object such as {{"{start_key}": 100, "price": "7"}}', index
            )
            continue
        within = f"{kind}/{index}/"
        fields.check_keys(entry, frozenset((start_key, "price")), place, within)
        start = fields.quantity(entry[start_key], start_key, place, within + start_key)
        prices.append((start, fields.amount(entry["price"], place, within + "price")))
    return PriceBreaks(kind, prices)


def tiers_of(rate: FullBid, breaks: PriceBreaks) -> Iterator[FullBid]:
    """The rate for each range of quantities. The ValueError's text continues "the bid ..."."""
    tier = rate._replace(xor_groups=tuple(dict.fromkeys((*rate.xor_groups, rate.items[0]))))
    for start, price in sorted(breaks.prices):
        least = as_quantity(start + rate.step) if breaks.kind == "bands" else start
        at = f"has a price break at {quantity_in_json(start)}"
        if steps_in(start, rate.step) is None:
            raise ValueError(f"{at}, which is no multiple of its item's step, {quantity_in_json(rate.step)}")
        if not tier.min_quantity < least <= rate.max_quantity:
            low, high = map(quantity_in_json, (tier.min_quantity, rate.max_quantity))
            raise ValueError(f"{at}; put it between {low}, where the price before it starts, and {high}")
        yield tier._replace(max_quantity=as_quantity(least - rate.step))

        charge = tier.fixed_charge
        if breaks.kind == "bands":
            # The units below the band keep their own prices, and the charge makes up the difference.
            with exactly():
                charge += (tier.price - price) * start
        if charge < 0:
            raise ValueError(f"{at}, above which the price rises; offer the dearer units as a second rate")
        tier = tier._replace(price=price, min_quantity=least, fixed_charge=charge)
    yield tier
