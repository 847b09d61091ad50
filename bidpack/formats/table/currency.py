"""The ways of naming a currency, and which of them can mean the same one."""

import re

from bidpack.model.auction import Auction
from bidpack.model.currency import CODES

# Many other codes are words too, such as ALL, TOP and CUP. These are not, and so are recognised in any text.
_UNMISTAKABLE = (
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
_NAMES = sorted([*_UNMISTAKABLE.split(), *_SIGNS], key=len, reverse=True)
_ANY_NAME = "|".join(map(re.escape, _NAMES))
_ANY_CODE = "|".join(sorted(CODES - {"ALL"}))
_IN_TEXT = re.compile(
    rf"(?<![^\W\d_])(?i:{_ANY_NAME})(?![^\W\d_])|[€£$¥]"
    # Any other code counts in capitals, and where a currency would stand: "Price (MAD)", "[$KWD]", "in TND".
    rf'|(?:(?<=[(\["$])|(?<=[a-z][ ,_]))(?:{_ANY_CODE})(?=\s*(?:$|[)\]"/-]|per\b))'
)


def currency_in(text: str) -> str | None:
    """The currency that a header or a number format names."""
    return match[0] if (match := _IN_TEXT.search(text)) else None


def without_currency(text: str) -> str:
    return _IN_TEXT.sub("", text)


def is_currency(name: str) -> bool:
    return name.upper() in _NAMES or name in CODES


def meanings(name: str) -> frozenset[str]:
    """The codes that `name` can stand for."""
    return frozenset(_SIGNS.get(name.upper(), name.upper()).split())


def code_of(name: str | None) -> str | None:
    """The ISO 4217 code, if `name` can stand for only one."""
    codes = meanings(name or "") & CODES
    return min(codes) if len(codes) == 1 else None


def currency_of(auction: Auction) -> str | None:
    """The one that it states, or else the one that its files name."""
    return auction.currency or code_of(auction.reading.currency if auction.reading else None)
