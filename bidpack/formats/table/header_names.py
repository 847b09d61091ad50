"""Recognising a header, however it is worded, as one of the vocabulary's names."""

import re

from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.currency import is_currency
from bidpack.formats.table.roles import ROLE_OF

# Two spellings of one word run together, as in `bidprice`, are looked up without their spaces.
_KNOWN = ROLE_OF.keys() | set(words.ITEM_COUNT)
_RUN_TOGETHER = {name.replace(" ", ""): name for name in sorted(_KNOWN)} | {
    name + ending: name + suffix
    for name in words.SUPPLIER_NOUNS
    for ending, suffix in (
        ("s", ""),
        ("es", ""),
        ("en", ""),
        ("name", ""),
        ("enname", ""),
        ("snaam", ""),
        ("ennummer", " id"),
    )
}
_PRICE_WORDS = "price prices rate rates cost unit"
_UNIT_WORDS = " ".join(("quantity qty units volume quantite cantidad menge", *words.COUNTED))
_YEARLY = "annual yearly total estimated est approx forecast expected required needed lot lane year no"
_NAMING = "name company legal full service freight logistics nom nombre nome naam du de del des"
_NUMBERING = "id no code ref nos"


def _phrases(name: str | None, keywords: str, companions: str) -> list[tuple[str, str, frozenset[str]]]:
    return [(name or keyword, keyword, frozenset(companions.split())) for keyword in keywords.split()]


# The name that a keyword gives a longer header, if each of its other words leaves the meaning alone.
_PHRASES = [
    *_phrases(
        None,
        "price amount",
        "bid bidding offer offered total final package bundle combined sealed for net your",
    ),
    *_phrases(
        None,
        "items lots",
        "bid on for bundle package included requested wanted selected desired list covered",
    ),
    *_phrases(None, "bidder buyer", "company firm organisation organization full legal name"),
    *_phrases("unit price", "unit", "price bid offer offered net your final quoted"),
    *_phrases(
        "rate",
        "rate",
        "bid offer offered net your final quoted proposed unit freight all flat haul line hourly day",
    ),
    *_phrases("quote", "quote quoted cost", "price amount total net your final package bid"),
    *_phrases(None, " ".join(words.SUPPLIER_NOUNS), _NAMING),
    *(
        phrase
        for name in words.SUPPLIER_NOUNS
        for phrase in _phrases(f"{name} id", name, f"{_NUMBERING} du de del")
    ),
    *_phrases(None, " ".join(words.TRADE_LIST), "bid on included requested wanted ids nos"),
    *_phrases("part", "lane sku parcel product " + " ".join(words.TRADE_ITEM[:8]), f"{_NUMBERING} name"),
    *_phrases(
        "baseline",
        "baseline current incumbent previous last historical existing old",
        f"{_PRICE_WORDS} year s paid",
    ),
    *_phrases("estimate", "estimate estimated", f"{_PRICE_WORDS} engineer engineers owner s"),
    *_phrases("reserve", "reserve", f"{_PRICE_WORDS} total lot"),
    *_phrases("min quantity", "min", f"{_UNIT_WORDS} order commitment lane"),
    *_phrases("max quantity", "max", f"{_UNIT_WORDS} order"),
    *_phrases("max lots", "max", "no lots items lanes tracts parcels routes licences licenses won awarded"),
    *_phrases("max wins", "max", "no wins winning bids"),
    *_phrases("capacity", "capacity offered", f"{_UNIT_WORDS} max annual available lane lot item"),
    *_phrases("available", "available", f"{_UNIT_WORDS} total"),
    *_phrases("quantity", "quantity qty units", "bid requested wanted order ordered no"),
    *_phrases(
        "volume", "volume demand usage quantity qty units", f"{_YEARLY} weekly monthly annuel annuelle anual"
    ),
    *_phrases(None, " ".join(words.COUNTED), f"{_YEARLY} weekly monthly volume requested wanted"),
    *_phrases(
        None,
        "acres acreage hectares miles km area size",
        "total gross net surveyed deeded lot tract parcel lane",
    ),
]
_PHRASES_BY_KEYWORD = {word: [phrase for phrase in _PHRASES if phrase[1] == word] for _, word, _ in _PHRASES}
_TAX_WORDS = frozenset(words.names("ht, ttc, netto, brutto, net, ex, excl, incl, vat, sin, iva, btw, mwst"))
_PER = re.compile(r"(?:\b(?:per|pro|je|par|por)\b|/)\s*([^()\[\]/]+)", re.IGNORECASE)
_MAY_BE_PER_UNIT = frozenset(
    name for name, role in ROLE_OF.items() if role not in ("items", "bidder", "id", "xor_groups", "tags")
)


def header_name(header: str) -> str:
    """The vocabulary's name that the header is a way of saying, or else the header made plain."""
    if name := _known(words.plain(header)):
        return name
    untaxed = " ".join(word for word in words.plain(header).split() if word not in _TAX_WORDS)
    if (name := _known(untaxed)) in words.UNIT_PRICE + words.QUOTE:
        return name
    if per := _per(header):
        before = per.string[: per.start()].strip()
        if is_currency(before):
            return "unit price"
        if (name := _known(words.plain(before))) in _MAY_BE_PER_UNIT:
            return name
    return words.plain(header)


def _known(name: str) -> str:
    if known := _RUN_TOGETHER.get(name.replace(" ", "")):
        return known
    name_words = name.split()
    if len(name_words) < 2:
        return ""
    for keyword in name_words:
        for known, _, companions in _PHRASES_BY_KEYWORD.get(keyword, ()):
            if companions.issuperset(set(name_words) - {keyword}):
                return known
    return ""


def _per(header: str) -> re.Match[str] | None:
    """A slash means "per" after money or a known word, as in `$/acre`, and not in `VAT/fees`."""
    per = _PER.search(words.WORD_BOUNDARY.sub(" ", header[: words.MAX_HEADER_LENGTH]).replace("_", " "))
    if per is None or not per[0].startswith("/"):
        return per
    last = re.split(r"[\s(\[]", per.string[: per.start()].strip())[-1]
    return (
        per
        if not last or is_currency(last) or words.plain(last) in (*_MAY_BE_PER_UNIT, "cents", "pence")
        else None
    )


def unit_after_per(header: str) -> str:
    """`acre` for `Bid ($/acre)` and for `Price per acre`."""
    per = _per(header)
    return words.plain(per[1]) if per else ""
