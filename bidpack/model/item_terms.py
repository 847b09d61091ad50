"""What is said of an item, and reading it. Several sheets or files may each say a part."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from bidpack.model.bid import Details, Direction, FullItem, Item, SimpleItem
from bidpack.model.errors import quoted
from bidpack.model.fields import FieldChecker, pointer_token
from bidpack.model.money import ZERO
from bidpack.model.quantity import Quantity, default_step, quantity_in_json, steps_in


class ItemTerms(NamedTuple):
    """What is not said is None, or empty."""

    reserve: Decimal | None = None
    quantity: Quantity | None = None
    baseline: Decimal | None = None
    tags: tuple[str, ...] = ()
    step: Quantity | None = None
    description: str = ""
    unit: str = ""
    details: Details = ()

    def contradictions(self, later: "ItemTerms") -> Iterator[str]:
        """Where a later statement differs. A reserve of 0 or a quantity of 1 may be a mere default."""
        for field, default in (("reserve", 0), ("quantity", 1), ("baseline", None), ("step", None)):
            stated = getattr(later, field)
            if stated is not None and getattr(self, field) not in (None, default, stated):
                yield field

    def followed_by(self, later: "ItemTerms") -> "ItemTerms":
        return ItemTerms(
            self.reserve if later.reserve is None else later.reserve,
            later.quantity or self.quantity,
            self.baseline if later.baseline is None else later.baseline,
            tuple(dict.fromkeys((*self.tags, *later.tags))),
            later.step or self.step,
            later.description or self.description,
            later.unit or self.unit,
            tuple(dict((*self.details, *later.details)).items()),
        )

    def item(self, name: str, direction: Direction) -> Item:
        required = self.reserve is None and direction == "buy"
        if self is NO_TERMS and not required:
            return SimpleItem(name, ZERO)
        reserve, quantity = self.reserve or ZERO, self.quantity or 1
        step, text = self.step or default_step(quantity), (self.description, self.unit, self.details)
        if required or quantity != 1 or step != 1 or self.baseline is not None or self.tags or any(text):
            return FullItem(name, reserve, quantity, required, self.baseline, self.tags, step, *text)
        return SimpleItem(name, reserve)


NO_TERMS = ItemTerms()


def read_item_terms(
    fields: FieldChecker,
    place: Any,
    reserve: object = None,
    quantity: object = None,
    baseline: object = None,
    tags: Sequence[object] = (),
    step: object = None,
    description: object = None,
    unit: object = None,
    details: object = None,
) -> ItemTerms:
    return ItemTerms(
        None if reserve is None else fields.amount(reserve, place, "reserve"),
        None if quantity is None else fields.quantity(quantity, "the quantity", place, "quantity"),
        None if baseline is None else fields.amount(baseline, place, "baseline"),
        fields.identifiers(tags, "a tag", place, "tags"),
        None if step is None else fields.quantity(step, "the step", place, "step"),
        "" if description is None else fields.text(description, "the description", place, "description"),
        "" if unit is None else fields.text(unit, "the unit", place, "unit"),
        () if details is None else _read_details(fields, place, details),
    )


def check_step(fields: FieldChecker, place: Any, item: Item) -> None:
    steps = steps_in(item.quantity, item.step)
    quantity = f"the quantity of item {quoted(item.id)}, {quantity_in_json(item.quantity)},"
    step = quantity_in_json(item.step)
    if steps is None:
        fields.fault_at(place, "step", f"{quantity} is no multiple of its step, {step}; change one of them")
    elif steps > fields.limits.max_quantity:
        cause = f"{quantity} is more than {fields.limits.max_quantity} steps of {step}, the limit"
        fields.fault_at(place, "quantity", f"{cause}; round it, or give a larger step")


def _read_details(fields: FieldChecker, place: Any, given: object) -> Details:
    if not isinstance(given, Mapping):
        fields.fault_at(place, "details", 'must map headings to text, as in {"Site": "Depot 2"}')
        return ()
    if len(given) > fields.limits.max_details:
        fields.fault_at(place, "details", f"there are more than {fields.limits.max_details}, the limit")
        return ()
    details = {}
    for key, value in given.items():
        field = f"details/{pointer_token(key)}"
        heading = fields.identifier(key, "a heading", place, field)
        if heading and (text := fields.text(value, "a detail", place, field)):
            details[heading] = text
    return tuple(details.items())
