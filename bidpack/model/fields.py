"""Checking the single values of an auction, and collecting what is wrong with them."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from numbers import Integral
from typing import Any

from bidpack.model.errors import MAX_PROBLEMS, InputError, Problem, quoted, suggestion
from bidpack.model.limits import Limits
from bidpack.model.money import ZERO, decimal_places, parse_amount
from bidpack.model.quantity import MAX_PLACES, Quantity, as_quantity

Locator = Callable[[Any, str, int | None], str]
"""Words a location from a reader's own `place`, a field of what stands there, and an index in that field."""

LISTS = (list, tuple)

_SURROGATE = re.compile("[\ud800-\udfff]")


class FieldChecker:
    """A value at fault is replaced by a harmless one, so that reading goes on and one error lists all."""

    def __init__(self, locate: Locator, limits: Limits) -> None:
        self.limits = limits
        self._locate = locate
        self._problems: list[Problem] = []

    def fault(self, location: str, message: str) -> None:
        """Note a fault. The hundredth ends the reading."""
        self._problems.append(Problem(location, message))
        if len(self._problems) >= MAX_PROBLEMS:
            raise InputError(self._problems)

    def fault_at(self, place: Any, field: str, message: str, index: int | None = None) -> None:
        self.fault(self._locate(place, field, index), message)

    def raise_faults(self) -> None:
        if self._problems:
            raise InputError(self._problems)

    def check_keys(
        self, entry: Mapping[Any, Any], known: frozenset[str], place: Any, within: str = ""
    ) -> None:
        if entry.keys() <= known:
            return
        for key in entry:
            if key not in known:
                message = f"unknown key {quoted(key)}{suggestion(str(key), sorted(known))}"
                self.fault_at(place, within + pointer_token(key), message)

    def as_list(self, value: object, place: Any, field: str) -> Sequence[Any]:
        if isinstance(value, LISTS):
            return value
        if value is not None:
            self.fault_at(place, field, "must be a list")
        return ()

    def amount(
        self, value: object, place: Any, field: str, *, signed: bool = False, what: str | None = None
    ) -> Decimal:
        try:
            return parse_amount(value, self.limits.max_price_digits, signed=signed)
        except ValueError as error:
            what = what or f"the {field.rpartition('/')[2]}"
            self.fault_at(place, field, f"{what} {error}")
            return ZERO

    def quantity(self, value: object, what: str, place: Any, field: str) -> Quantity:
        """A number above 0, up to the limit. Whether it fits its item's step is checked later."""
        if type(value) is int and 1 <= value <= self.limits.max_quantity:
            return value
        try:
            number = parse_amount(value, self.limits.max_price_digits, signed=True)
        except ValueError:
            number = None
        if number is None or number <= 0:
            cause = f"must be a number above 0, not {quoted(value)}"
        elif decimal_places([number]) > MAX_PLACES:
            cause = f"has more than {MAX_PLACES} decimals, the limit; round it, or count in a smaller unit"
        elif number > self.limits.max_quantity:
            cause = f"is more than {self.limits.max_quantity}, the limit; count in a larger unit"
        else:
            return as_quantity(number)
        self.fault_at(place, field, f"{what} {cause}")
        return 1

    def text(self, value: object, what: str, place: Any, field: str) -> str:
        """Words for people, which may be left out. A number is taken as it is written."""
        if isinstance(value, int | float | Decimal) and not isinstance(value, bool):
            value = str(value)
        longest = self.limits.max_text_length
        if isinstance(value, str) and len(value) <= longest and is_unicode(value):
            return value
        if value is not None:
            self.fault_at(place, field, f"{what} must be text of at most {longest} characters")
        return ""

    def identifier(
        self, value: object, what: str, place: Any, field: str, index: int | None = None
    ) -> str | None:
        if not isinstance(value, str) and isinstance(value, int | Integral) and not isinstance(value, bool):
            value = str(value)
        if not isinstance(value, str):
            cause = "must be a string or an integer"
        elif not value:
            cause = "must not be empty"
        elif len(value) > self.limits.max_id_length:
            cause = f"is longer than {self.limits.max_id_length} characters, the limit"
        elif not is_unicode(value):
            cause = "is not valid Unicode"
        else:
            return value
        self.fault_at(place, field, f"{what} {cause}", index)
        return None

    def identifiers(self, values: Iterable[object], what: str, place: Any, field: str) -> tuple[str, ...]:
        """Each once, in order."""
        names = (self.identifier(value, what, place, field, index) for index, value in enumerate(values))
        return tuple(dict.fromkeys(name for name in names if name is not None))


def pointer_token(key: object) -> str:
    """A key as one step of a JSON pointer."""
    return quoted(key)[1:-1].replace("~", "~0").replace("/", "~1")


def is_unicode(text: str) -> bool:
    """False for text with a lone surrogate, which JSON can spell but UTF-8 cannot."""
    return text.isascii() or not _SURROGATE.search(text)
