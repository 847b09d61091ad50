"""The ways of naming a currency, and which of them can mean the same one."""

import re

_CODES = (
    "AED ARS AUD BGN BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HUF IDR ILS INR ISK JPY KES KRW MXN "
    "MYR NGN NOK NZD PHP PKR PLN QAR RON RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR"
)
_DOLLARS = "USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP"
_SIGNS = {
    "€": "EUR",
    "EURO": "EUR",
    "EUROS": "EUR",
    "£": "GBP",
    "$": _DOLLARS,
    "DOLLARS": _DOLLARS,
    "US$": "USD",
    "C$": "CAD",
    "CA$": "CAD",
    "A$": "AUD",
    "AU$": "AUD",
    "NZ$": "NZD",
    "HK$": "HKD",
    "S$": "SGD",
    "R$": "BRL",
    "¥": "JPY CNY",
    "￥": "JPY CNY",
    "円": "JPY",
    "元": "CNY",
    "RMB": "CNY",
    "₹": "INR",
    "RS": "INR PKR",
    "₩": "KRW",
    "₽": "RUB",
    "₺": "TRY",
    "₪": "ILS",
    "₴": "UAH",
    "₦": "NGN",
    "₫": "VND",
    "₱": "PHP",
    "฿": "THB",
    "KR": "SEK NOK DKK ISK",
    "FR": "CHF",
    "SFR": "CHF",
    "ZŁ": "PLN",
    "KČ": "CZK",
}
_NAMES = sorted([*_CODES.split(), *_SIGNS], key=len, reverse=True)
_NAME_SET = frozenset(_NAMES)
_ANY_NAME = "|".join(map(re.escape, _NAMES))
_IN_TEXT = re.compile(rf"(?<![^\W\d_])(?i:{_ANY_NAME})(?![^\W\d_])|[€£$¥]")


def currency_in(text: str) -> str | None:
    """The currency that a header or a number format names."""
    return match[0] if (match := _IN_TEXT.search(text)) else None


def is_currency(name: str) -> bool:
    return name.upper() in _NAME_SET


def meanings(name: str) -> frozenset[str]:
    """The codes that `name` can stand for."""
    return frozenset(_SIGNS.get(name.upper(), name.upper()).split())
