"""Amounts as people write them: `1.200,50 €`, `$1,200.50`, `1'200.-`."""

import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from bidpack.formats.context import Context
from bidpack.formats.options import named_numbers
from bidpack.formats.source import either, question, refusal
from bidpack.formats.table.currency import is_currency, meanings
from bidpack.formats.table.sheet import Number, Unusable
from bidpack.model.errors import quoted
from bidpack.model.money import exactly, parse_amount

FOOTNOTE_MARKS = "*^†‡"
_MAX_LENGTH = 200
_SPACERS = " '\u2019\xa0\u202f\u2009"
_WORD = r"[^-+\u2212\u2013—0-9\s().,]{1,7}+"
_WRITTEN = re.compile(
    rf"(?P<sign>[-+\u2212(]?)\s*(?:(?P<before>{_WORD})(?:(?<=[^\W\d])\.)?\s*)?(?P<inner>[-+\u2212(]?)"
    rf"(?P<digits>[0-9.,](?:[0-9.,{_SPACERS}]*[0-9])?(?:[eE][-+]?[0-9]+|[.,](?:--?|[\u2013—])?)?)"
    rf"(?P<minus>-?)\)?\s*(?:(?P<after>{_WORD})\.?)?\)?"
)
_PLAIN = re.compile(r"[0-9]+(?:\.(?:[0-9]{1,2}|[0-9]{4,}))?")
_ROUNDED_BY_EXCEL = re.compile(r"[0-9][.,][0-9]{4,5}E\+[0-9]{2}")


def _grammar(decimal_mark: str, group_mark: str) -> re.Pattern[str]:
    # Groups of two before the last are India's lakhs and crores.
    group = rf"[{group_mark}{_SPACERS}]"
    whole = rf"[0-9]*|[1-9][0-9]{{0,2}}(?:{group}[0-9]{{3}})+|[1-9][0-9]?(?:,[0-9]{{2}})+{group}[0-9]{{3}}"
    if decimal_mark == ",":
        whole = whole.rpartition("|")[0]
    return re.compile(rf"({whole})(?:[{decimal_mark}](?:([0-9]*)|--?|[\u2013—]))?([eE][-+]?[0-9]{{1,3}})?")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
# East Asian keyboards type digits and marks at full width.
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_UNGROUP = str.maketrans("", "", ".," + _SPACERS)


class _Written(NamedTuple):
    """A cell's value under each decimal mark, where it has one."""

    with_point: str | None
    with_comma: str | None
    currency: str | None


_NO_AMOUNT = _Written(None, None, None)


def _under(decimal_mark: str, digits: str, sign: str) -> str | None:
    match = _GRAMMARS[decimal_mark].fullmatch(digits)
    if not match or not (match[1] or match[2]):
        return None
    return f"{sign}{match[1].translate(_UNGROUP)}{'.' + match[2] if match[2] else ''}{match[3] or ''}"


def _parse(cell: str) -> _Written:
    if isinstance(cell, Number):
        return _Written(cell, cell, cell.currency)
    if isinstance(cell, Unusable):
        return _NO_AMOUNT
    if len(cell) > _MAX_LENGTH:
        return _NO_AMOUNT
    match = _WRITTEN.fullmatch(cell.translate(_NARROW) if max(cell, default="") > "\uff00" else cell)
    if not match:
        return _NO_AMOUNT
    outer, before, inner, digits, minus, after = match.groups()
    currency, sign = after or before, "-" if (outer + inner + minus).strip("+") else ""
    if (currency and not is_currency(currency)) or (
        before and after and not meanings(after) & meanings(before)
    ):
        return _NO_AMOUNT
    # A mark before the last two digits cannot be one of thousands.
    mark = digits[-3:-2] if digits[-1].isdigit() else ""
    point = None if mark == "," else _under(".", digits, sign)
    comma = None if mark == "." else _under(",", digits, sign)
    # Nobody writes $1,200 for a dollar and a fifth.
    is_thousands = point and "," in digits and before in ("$", "US$", "£", "¥")
    return _Written(point, None if is_thousands else comma, currency)


def is_amount(cell: str) -> bool:
    written = _parse(cell)
    return bool(written.with_point or written.with_comma)


def is_zero(cell: str) -> bool:
    return not any(digit.isdecimal() and int(digit) for digit in cell) and is_amount(cell)


def likely_mark(cells: Iterable[str]) -> str:
    readings = [_parse(cell) for cell in set(cells) if "," in cell or "." in cell]
    return "," if sum(bool(comma) - bool(point) for point, comma, _ in readings) > 0 else "."


def figures(cells: Sequence[str], mark: str) -> list[Decimal | None]:
    """Each cell's number, if it has one under either decimal mark, and with or without a footnote mark."""

    @cache
    def figure(cell: str, _kind: type) -> Decimal | None:
        if len(cell) < 20 and cell.isascii() and cell.isdecimal():
            return Decimal(cell)
        point, comma, _ = _parse(cell.rstrip(FOOTNOTE_MARKS) if type(cell) is str else cell)
        text = (point or comma) if mark == "." else (comma or point)
        return Decimal(text) if text and len(text) < 40 and "e" not in text.lower() else None

    return [figure(cell, type(cell)) if cell else None for cell in cells]


class Amounts:
    """A column of amounts. It has one decimal mark and one currency, so all of it is looked at first."""

    def __init__(
        self, cells: Sequence[str], locate: Callable[[int], str], context: Context, delimiter: str | None
    ) -> None:
        self._cells, self._locate, self._context = cells, locate, context
        self.rates: dict[int, Decimal] = {}
        """The exchange rate of each row that is in a foreign currency."""
        # Nearly every cell is plain, and means what it says if the mark is a point.
        plain = set(filter(_PLAIN.fullmatch, distinct := set(cells)))
        self._written: dict[int, _Written] = {}
        if delimiter is None or not plain.issuperset(distinct - {""}):
            parse = _parse if delimiter is None else cache(_parse)
            self._written = {
                row: parse(cell)
                for row, cell in enumerate(cells)
                if cell and (cell not in plain or (type(cell) is not str and getattr(cell, "currency", True)))
            }
        self._plain_points = sum("." in cell and type(cell) is str for cell in plain)
        self._mark = context.options.decimal_mark or self._shown_mark() or self._assumed_mark(delimiter)
        if self._plain_points or any(
            entry.with_point != entry.with_comma for entry in self._written.values()
        ):
            context.reading.decimal_mark = context.reading.decimal_mark or self._mark
        self._check_precision()

    def value(self, row: int, *, signed: bool = False) -> Decimal:
        """The ValueError's text continues "the price ..."."""
        if row not in self.rates:
            return self._written_value(row, signed)
        with exactly():
            return self._written_value(row, signed) * self.rates[row]

    def _written_value(self, row: int, signed: bool) -> Decimal:
        cell, max_digits = self._cells[row], self._context.limits.max_price_digits
        written = self._written.get(row)
        if written is None and self._mark == "." and 0 < len(cell) < max_digits:
            return Decimal(cell)
        written = written or _parse(cell)
        text = written.with_point if self._mark == "." else written.with_comma
        if text is not None:
            is_simple = len(text) < max_digits and text.replace(".", "", 1).isdecimal()
            return Decimal(text) if is_simple else parse_amount(text, max_digits, signed=signed)
        if isinstance(cell, Unusable):
            raise ValueError(cell.cause)
        if written.with_point or written.with_comma:
            raise ValueError(
                f"{quoted(cell)} does not use {self._mark!r} as its decimal mark, but the other amounts do; "
                "write them all the same way"
            )
        raise ValueError(f"must be a number such as 1200.50, not {quoted(cell)}" if cell else "is missing")

    def wordy_rows(self) -> list[int]:
        """The rows that hold something other than an amount."""
        return [row for row, written in self._written.items() if written is _NO_AMOUNT]

    def currencies(self) -> dict[int, str]:
        """Of the rows that name one."""
        return {row: written.currency for row, written in self._written.items() if written.currency}

    def _shown_mark(self) -> str | None:
        readings = self._written.values()
        points = self._plain_points + sum(1 for point, comma, _ in readings if point and not comma)
        commas = sum(1 for point, comma, _ in readings if comma and not point)
        return "," if commas > points else "." if points else None

    def _assumed_mark(self, delimiter: str | None) -> str:
        """No cell shows the mark. That matters only if some cell's value depends on it."""
        doubtful = [row for row, written in self._written.items() if written.with_point != written.with_comma]
        if not doubtful or self._context.reading.decimal_mark:
            return self._context.reading.decimal_mark or "."
        row = doubtful[0]
        values = sorted(map(Decimal, filter(None, self._written[row][:2])))
        doubt = f"{quoted(self._cells[row])} can mean {values[1]} or {values[0]}"
        if delimiter == "," and all(self._cells[row].replace(".", "").isdigit() for row in doubtful):
            message = (
                f"At {self._locate(row)}, {doubt}. The point was read as a decimal point, because the file "
                "uses commas between its cells."
            )
            self._context.warn(
                "decimal_mark",
                f"{message} If the point separates thousands, set the option `decimal_mark` to ','.",
            )
            return "."
        message = (
            f"{doubt}, and no other amount shows which is meant; set the option `decimal_mark` to '.' or ','"
        )
        point, comma, _ = self._written[row]
        choices = either("decimal_mark", {".": f"It means {point}", ",": f"It means {comma}"})
        raise question(f"ambiguous decimal mark: {message}", self._locate(row), choices)

    def _check_precision(self) -> None:
        for row in self._written:
            if "E" in (cell := self._cells[row]) and _ROUNDED_BY_EXCEL.fullmatch(cell):
                message = (
                    f"{quoted(cell)} at {self._locate(row)} may have lost digits when the file was saved. "
                    "Check it against the original."
                )
                self._context.warn("rounded_amount", message)
                return


def exchange_rate(context: Context, name: str, location: str) -> Decimal | None:
    """For a currency that the file names. Raises InputError if it is the second that has no rate."""
    given = named_numbers(context.options.exchange_rates)
    rates = {code: rate for code, rate in given.items() if meanings(code) & meanings(name)}
    if len(rates) > 1:
        raise refusal(f"{quoted(name)} can be {' or '.join(rates)}; write the currency's code", location)
    for code, rate in rates.items():
        context.note(f"Amounts in {code} were converted at {rate}.")
        context.used_answers.add(code)
        return rate
    _check_currency(context, name, location)
    return None


def _check_currency(context: Context, name: str, location: str) -> None:
    seen, first = context.currency, context.currency.name
    if first is None or seen.meanings & meanings(name):
        seen.meanings = seen.meanings & meanings(name) or meanings(name)
        seen.name = min(seen.meanings) if len(seen.meanings) == 1 else first or name
    elif not context.options.ignore_currency:
        message = (
            f"mixed currencies: {quoted(name)} here, but {quoted(first)} before; give the rates in the "
            "option `exchange_rates`, as in USD=0.92, or set the option `ignore_currency` to compare the "
            "numbers without converting them"
        )
        raise refusal(message, location)
    else:
        context.warn_once(
            "mixed_currencies",
            f"Amounts in {quoted(first)} and {quoted(name)} were compared without being converted.",
        )
