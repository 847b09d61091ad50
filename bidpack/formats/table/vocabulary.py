"""The words that people put in spreadsheets. Header names are given as `plain` leaves them."""

import re
import unicodedata

from bidpack.formats.table.currency import is_currency

_MAX_HEADER_LENGTH = 100
_BRACKETED = re.compile(r"\([^()]*\)|\[[^][]*\]")
_WORD_BOUNDARY = re.compile(r"(?<=[a-z])(?=[A-Z])")
_FILLER = {"in", "of", "the", "en"}
_NUMBER_WORDS = {"number": "no", "nr": "no", "num": "no", "numbers": "nos"}


def plain(header: str) -> str:
    """A header without case, accents, punctuation, units and currency: `Bid_Amount (EUR)` is `bid amount`."""
    text = _BRACKETED.sub(" ", header[:_MAX_HEADER_LENGTH].replace("(s)", "s").replace("(S)", "s"))
    text = unicodedata.normalize("NFKD", _WORD_BOUNDARY.sub(" ", text).replace("#", " no ").replace("_", " "))
    text = "".join(character for character in text if not unicodedata.combining(character))
    words = re.findall(r"[^\W_]+", text.casefold())
    kept = [word for word in words if word not in _FILLER and not is_currency(word)] or words
    return " ".join(_NUMBER_WORDS.get(word, word) for word in kept)


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))


# Where several columns could play a part, the one named earlier here does.
PRICE = _names(
    "price, bid price, amount, bid amount, offer price, offer amount, offered price, price offered, amount "
    "bid, amount offered, price bid, bid value, offer value, total price, total amount, total bid, package "
    "price, bundle price, prices, amounts, preis, betrag, gebotspreis, prix, montant, precio, importe, "
    "prezzo, importo, preco, prijs, bedrag, pris"
)
PRICE_OR_ID = _names("bid, offer, bids, gebot, angebot, offre, oferta, offerta, bod")
VAGUE_PRICE = _names("value, valuation, total, sum, cost, weight, revenue, valor, wert")
ITEM_LIST = _names(
    "items, lots, goods, item ids, lot ids, lot nos, item nos, item names, item list, lot list, items bid "
    "on, lots bid on, bid items, bundle items, package items, items wanted, lots wanted, items requested, "
    "licences, licenses, products, assets, lanes, slots, blocks, parcels, objects, lose, posten, artikel, "
    "articles, lotes, articulos, lotti, kavels"
)
ONE_ITEM = _names(
    "item, lot, good, item id, lot id, lot no, item no, item code, lot code, item name, lot name, licence, "
    "license, product, asset, lane, slot, block, parcel, object, sku, los, article, lote, articulo, lotto, "
    "kavel"
)
PACKAGE = _names("bundle, package, combination, bundles, packages, basket, set, paket, paquete, pacchetto")
BIDDER = _names(
    "bidder, bidder id, bidder no, bidder name, name bidder, bidders, buyer, buyer id, buyer name, company, "
    "company name, firm, participant, tenderer, purchaser, customer, client, organisation, organization, "
    "agent, player, team, carrier, supplier, vendor, user, who, name, bieter, kaufer, firma, encherisseur, "
    "acheteur, soumissionnaire, postor, licitador, comprador, offerente, bieder"
)
ID = _names(
    "bid id, bid no, bid ref, bid reference, bid name, bid code, offer id, offer no, id, package id, bundle "
    "id, package no, bundle no, ref, reference, no, gebot no, gebotsnummer"
)
ROW_NUMBER = _names("no, ref, reference")
XOR = _names(
    "xor group, xor groups, xor, xor id, xor set, exclusive group, exclusion group, exclusivity group, "
    "mutually exclusive, exclusive, either or, xor gruppe"
)
VAGUE_XOR = _names("group, groups, bid group, group id, gruppe, groupe, grupo")
RESERVE = _names(
    "reserve, reserve price, reserves, reserve prices, reserve value, reserve amount, reservation price, "
    "minimum, minimum price, minimum bid, min price, min bid, floor, floor price, starting price, starting "
    "bid, opening bid, mindestpreis, mindestgebot, prix de reserve, precio de reserva"
)
CURRENCY_COLUMN = _names("currency, ccy, currency code, wahrung, devise, moneda, valuta")
QUANTITY = _names(
    "quantity, quantities, qty, units, no units, unit count, count, volume, pieces, pcs, copies, demand, no "
    "items, no lots, item count, lot count, menge, anzahl, quantite, cantidad"
)
REMARK = _names(
    "note, notes, comment, comments, remark, remarks, description, date, time, timestamp, submitted, "
    "submitted at, submitted on, received, received at, bid date, email, e mail, phone, contact, address, "
    "country, bemerkung, kommentar, datum, commentaire, fecha"
)
STATUS = _names("status, state, valid, withdrawn, cancelled, canceled, active, round, rank, winner, won")

# Two spellings of one word run together, as in `bidprice`, are looked up without their spaces.
_KNOWN = (*PRICE, *ITEM_LIST, *ONE_ITEM, *BIDDER, *ID, *XOR, *RESERVE)
_RUN_TOGETHER = {name.replace(" ", ""): name for name in _KNOWN}
_COMPANIONS = {
    keyword: set(companions.split())
    for keywords, companions in (
        ("price amount", "bid bidding offer offered total final package bundle combined sealed for net your"),
        ("items lots", "bid on for bundle package included requested wanted selected desired list covered"),
        ("bidder buyer", "company firm organisation organization full legal name"),
    )
    for keyword in keywords.split()
}


def header_name(header: str) -> str:
    name = plain(header)
    return _RUN_TOGETHER.get(name.replace(" ", "")) or _by_keyword(name)


def _by_keyword(name: str) -> str:
    """A longer header counts as its keyword, if each of its other words leaves the meaning alone."""
    words = name.split()
    for keyword, companions in _COMPANIONS.items():
        if keyword in words and companions.issuperset(set(words) - {keyword}):
            return keyword
    return name


NUMBERED_ITEM = re.compile(r"(item|lot|good) ?(no )?\d+")
_TOTAL = r"(?:(?:grand |sub[ -]?)?totals?|sum|summe|gesamt(?:summe)?|totaal|totale|somme|suma|average|mean)"
TOTAL_STEMS = ("tota", "sum", "gesamt", "somme", "average", "mean")
TOTAL_LABEL = re.compile(rf"{_TOTAL}(?: (?:of )?(?:all )?(?:bids?|prices?|amount|reserves?))? ?:?", re.I)
TOTAL_WORD = re.compile(rf"\b{_TOTAL}\b", re.IGNORECASE)

YES = frozenset(
    _names("1, x, y, yes, true, ✓, ✔, ✔️, ☑, ☒, ✅, ✗, ✘, \xd7, •, ●, *, ja, oui, si, sí, wahr, vrai")
)
NO = frozenset(
    _names(", 0, -, \u2013, —, ., n, no, none, false, n/a, na, nan, null, ☐, nein, non, falsch, faux")
)
_ONE_OR_ZERO = re.compile(r"([01])[.,]0+")


def mark(cell: str) -> bool | None:
    """Whether a cell says yes or no, or None if it says something else."""
    word = match[1] if (match := _ONE_OR_ZERO.fullmatch(cell)) else cell.casefold()
    return True if word in YES else False if word in NO else None
