"""What a cell's format says about its number: a date, a currency, leading zeros."""

import re
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

from bidpack.formats.table.currency import currency_in
from bidpack.formats.table.sheet import IS_PERCENTAGE, FormattedNumber, Number, unusable
from bidpack.model.money import format_amount

_BUILT_IN = {
    **dict.fromkeys([*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)], "yyyy"),
    **dict.fromkeys([3, 4, *range(5, 9), *range(37, 45)], "#,##0"),
    **dict.fromkeys([9, 10], "0%"),
}
_LITERAL = re.compile(r'"[^"]*"|\[[^]]*\]|[\\_*].|General', re.IGNORECASE)
_LOCALE = re.compile(r"\[\$([^]-]*)[^]]*\]|\[[^]]*\]|[_*].")
_MAX_CODE_LENGTH = 255
_MAX_CLEAN_DIGITS = 12


class Style(NamedTuple):
    is_date: bool = False
    is_percentage: bool = False
    currency: str | None = None
    grouped: bool = False
    width: int = 0
    struck: bool = False


def read_styles(root: Element) -> dict[str | None, Style]:
    """Each style that says anything, by the index that cells give."""
    codes = {
        int(e.attrib["numFmtId"]): e.get("formatCode", "") for e in root.iterfind("{*}numFmts/{*}numFmt")
    }
    strikes = [font.find("{*}strike") for font in root.iterfind("{*}fonts/{*}font")]
    struck = {str(at) for at, e in enumerate(strikes) if e is not None and e.get("val") not in ("0", "false")}
    styles: dict[str | None, Style] = {}
    for index, entry in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
        number = int(entry.get("numFmtId", 0))
        code = codes.get(number, _BUILT_IN.get(number, ""))[:_MAX_CODE_LENGTH]
        if (style := _style(code, entry.get("fontId") in struck)) != Style():
            styles[str(index)] = style
    return styles


@lru_cache(maxsize=1024)
def _style(code: str, struck: bool) -> Style:
    pattern = _LITERAL.sub("", code).partition(";")[0]
    currency = currency_in(_LOCALE.sub(r" \1 ", code).replace("\\", ""))
    return Style(
        is_date=not currency and bool(re.search("[dmyhs]", pattern, re.IGNORECASE)),
        is_percentage="%" in pattern,
        currency=currency,
        grouped="," in pattern,
        width=len(pattern) if len(pattern) > 1 and not pattern.strip("0") else 0,
        struck=struck,
    )


def number_cell(stored: str, style: Style | None, epoch: datetime) -> str:
    is_exact = (
        len(stored) <= _MAX_CLEAN_DIGITS and stored[-1] not in "0." and stored.replace(".", "", 1).isdigit()
    )
    text = stored if is_exact or stored.isdigit() else decimal_text(float(stored))
    if style is None:
        return Number(text)
    if style.is_date:
        return date_cell(_date_text(float(stored), epoch))
    if style.is_percentage:
        return unusable(text, IS_PERCENTAGE)
    cell = FormattedNumber(text.zfill(style.width) if text.isdigit() else text)
    cell.currency, cell.grouped = style.currency, style.grouped
    return cell


def date_cell(text: str) -> str:
    return unusable(text, f"holds a date or time ({text}); format it as text and type it again")


def _date_text(days: float, epoch: datetime) -> str:
    try:
        moment = epoch + timedelta(seconds=round(days * 86_400))
    except (OverflowError, ValueError):
        return str(days)
    return moment.time().isoformat() if 0 <= days < 1 else str(moment).removesuffix(" 00:00:00")


def decimal_text(value: float) -> str:
    """The decimal that was meant: the shortest for this float, without noise such as 0.1 + 0.2 leaves."""
    text = repr(value)
    if len(text) > 15 and not value.is_integer():
        shown = f"{value:.15g}"
        if len(shown.partition("e")[0].replace(".", "").lstrip("-0")) <= _MAX_CLEAN_DIGITS:
            text = shown
    return format_amount(Decimal(text)) if "e" in text else text.removesuffix(".0")
