"""What counts beside the price, and reading it."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from bidpack.model.errors import quoted
from bidpack.model.fields import FieldChecker, pointer_token
from bidpack.model.money import ZERO, format_amount

Values = tuple[tuple[str, Decimal], ...]
"""Criteria by name, each with its value for one unit. They are sorted by name."""

_KEYS = frozenset({"name", "weight", "from"})


class Criterion(NamedTuple):
    name: str
    weight: Decimal = ZERO
    """For each unit won, this times the value counts against the auctioneer. It is not paid."""
    from_bidder: bool = False
    """Whether invited bidders are asked for the value."""

    def to_dict(self) -> dict[str, Any]:
        entry = {"name": self.name, "weight": format_amount(self.weight)}
        return entry | {"from": "bidder"} if self.from_bidder else entry


def values_to_dict(values: Values) -> dict[str, str]:
    return {name: format_amount(value) for name, value in values}


def read_criterion(fields: FieldChecker, place: Any, entry: Mapping[str, Any]) -> Criterion | None:
    """`entry` has the keys of the JSON form."""
    fields.check_keys(entry, _KEYS, place)
    name = fields.identifier(entry.get("name"), "a criterion's name", place, "name")
    weight, source = entry.get("weight"), entry.get("from")
    weight = ZERO if weight is None else fields.amount(weight, place, "weight", signed=True)
    if source not in (None, "bidder", "auctioneer"):
        fields.fault_at(place, "from", f"'from' must be 'bidder' or 'auctioneer', not {quoted(source)}")
    return None if name is None else Criterion(name, weight, source == "bidder")


def read_values(fields: FieldChecker, place: Any, given: object, owner: str) -> Values:
    """`owner` is the bid or bidder, in words."""
    if not isinstance(given, Mapping):
        if given is not None:
            fields.fault_at(place, "values", 'must map criteria to numbers, as in {"lead days": 5}')
        return ()
    values = {}
    for key, value in given.items():
        field = f"values/{pointer_token(key)}"
        name = fields.identifier(key, "a criterion's name", place, field)
        if name is not None and value is not None:
            what = f"the value of {quoted(name)} for {owner}"
            values[name] = fields.amount(value, place, field, signed=True, what=what)
    return tuple(sorted(values.items()))
