"""The terms on which a bidder takes part, and reading them."""

from collections.abc import Mapping
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

from bidpack.model.criterion import Values, read_values, values_to_dict
from bidpack.model.errors import quoted
from bidpack.model.fields import FieldChecker
from bidpack.model.money import ZERO, format_amount
from bidpack.model.quantity import Quantity, quantity_in_json


class Discount(NamedTuple):
    """`percent` comes off all of a spend that reaches `min_spend`."""

    min_spend: Decimal
    percent: Decimal


class Bidder(NamedTuple):
    id: str
    fixed_cost: Decimal = ZERO
    """Counts against the auctioneer once, if the bidder wins anything. It is not paid."""
    adjust_percent: Decimal = ZERO
    """Scales the bidder's spend for the ranking alone."""
    tags: tuple[str, ...] = ()
    discounts: tuple[Discount, ...] = ()
    """In rising order."""
    fixed_charge: Decimal = ZERO
    """Paid once, if the bidder wins anything."""
    values: Values = ()
    """The defaults for its bids."""
    capacity: Quantity | None = None
    """The most units that it wins in all. This is the bidder's own limit, so no scenario lifts it."""

    @property
    def changes_objective(self) -> bool:
        return bool(self.fixed_cost or self.adjust_percent or self.discounts or self.fixed_charge)

    @property
    def needs_version_3(self) -> bool:
        return bool(self.fixed_charge or self.values or self.capacity)

    def to_dict(self) -> dict[str, Any]:
        terms = {
            "fixed_cost": self.fixed_cost and format_amount(self.fixed_cost),
            "adjust_percent": self.adjust_percent and format_amount(self.adjust_percent),
            "tags": list(self.tags),
            "discounts": [
                {"min_spend": format_amount(min_spend), "percent": format_amount(percent)}
                for min_spend, percent in self.discounts
            ],
            "fixed_charge": self.fixed_charge and format_amount(self.fixed_charge),
            "values": values_to_dict(self.values),
            "capacity": self.capacity and quantity_in_json(self.capacity),
        }
        return {"id": self.id} | {key: value for key, value in terms.items() if value}


_BIDDER_KEYS = frozenset(Bidder._fields)
_DISCOUNT_KEYS = frozenset(Discount._fields)


def read_bidder(fields: FieldChecker, place: Any, entry: Mapping[str, Any]) -> Bidder | None:
    """`entry` has the keys of the JSON form."""
    fields.check_keys(entry, _BIDDER_KEYS, place)
    name = fields.identifier(entry.get("id"), "a bidder's id", place, "id")
    fixed_cost, charge, adjustment = (
        ZERO
        if entry.get(key) is None
        else fields.amount(entry[key], place, key, signed=key == "adjust_percent")
        for key in ("fixed_cost", "fixed_charge", "adjust_percent")
    )
    if adjustment <= -100:
        fields.fault_at(
            place, "adjust_percent", f"adjust_percent must be above -100, not {quoted(adjustment)}"
        )
    tags = fields.identifiers(fields.as_list(entry.get("tags"), place, "tags"), "a tag", place, "tags")
    discounts = _read_discounts(fields, place, entry.get("discounts"))
    values = read_values(fields, place, entry.get("values"), f"bidder {quoted(name)}")
    capacity = entry.get("capacity")
    if capacity is not None:
        capacity = fields.quantity(capacity, "the capacity", place, "capacity")
    if name is None:
        return None
    return Bidder(name, fixed_cost, adjustment, tags, discounts, charge, values, capacity)


def _read_discounts(fields: FieldChecker, place: Any, value: object) -> tuple[Discount, ...]:
    entries = fields.as_list(value, place, "discounts")
    if len(entries) > fields.limits.max_discounts:
        fields.fault_at(place, "discounts", f"there are more than {fields.limits.max_discounts}, the limit")
        return ()
    discounts = []
    for index, entry in enumerate(entries):
        within = f"discounts/{index}/"
        if not isinstance(entry, Mapping) or None in (entry.get("min_spend"), entry.get("percent")):
            example = '{"min_spend": "60000", "percent": "2"}'
            fields.fault_at(place, "discounts", f"a discount must be an object such as {example}", index)
            continue
        fields.check_keys(entry, _DISCOUNT_KEYS, place, within)
        discount = Discount(*(fields.amount(entry[key], place, within + key) for key in Discount._fields))
        if discount.percent >= 100:
            fields.fault_at(place, within + "percent", "the percent must be below 100")
        discounts.append((discount, index))
    discounts.sort()
    for (lower, _), (higher, index) in pairwise(discounts):
        if lower.min_spend == higher.min_spend or lower.percent >= higher.percent:
            steps = " and ".join(f"{format_amount(p)}% from {format_amount(s)}" for s, p in (lower, higher))
            fields.fault_at(
                place, "discounts", f"percentages must rise with min_spend, but are {steps}", index
            )
    return tuple(discount for discount, _ in discounts)
