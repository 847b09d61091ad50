"""The words that people put in spreadsheets. Header names are given as `plain` leaves them."""

import re
import unicodedata

from bidpack.formats.table.currency import is_currency

MAX_HEADER_LENGTH = 100
_BRACKETED = re.compile(r"\([^()]*\)|\[[^][]*\]")
WORD_BOUNDARY = re.compile(r"(?<=[a-z])(?=[A-Z])")
RESERVED_MARKS = str.maketrans(",=!", "   ")
_FILLER = {"in", "of", "the", "en"}
_NUMBER_WORDS = {
    "number": "no",
    "nr": "no",
    "num": "no",
    "numbers": "nos",
    "maximum": "max",
    "minimum": "min",
}


def words_in(text: str) -> list[str]:
    """Without case, accents and punctuation."""
    text = WORD_BOUNDARY.sub(" ", text[:MAX_HEADER_LENGTH]).replace("#", " no ").replace("°", "o ")
    text = unicodedata.normalize("NFKD", text)
    return re.findall(r"[^\W_]+", "".join(c for c in text if not unicodedata.combining(c)).casefold())


def plain(header: str) -> str:
    """A header without case, accents, punctuation, units and currency: `Bid_Amount (EUR)` is `bid amount`."""
    text = _BRACKETED.sub(" ", header[:MAX_HEADER_LENGTH].replace("(s)", "s").replace("(S)", "s"))
    words = words_in(text)
    kept = [word for word in words if word not in _FILLER and not is_currency(word)] or words
    return " ".join(_NUMBER_WORDS.get(word, word) for word in kept)


def folded(header: str) -> str:
    return " ".join(unicodedata.normalize("NFC", header).casefold().split())


def name_key(text: str) -> str:
    """What a name is known by in an option, whose entries are parted by some marks."""
    return folded(text.translate(RESERVED_MARKS))


def one_line(name: str) -> str:
    """A line break in a name only fits it into its cell."""
    return " ".join(name.split()) if "\n" in name else str(name)


def names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))


# Where several columns could play a part, the one named earlier here does.
PRICE = names(
    "price, bid price, amount, bid amount, offer price, offer amount, offered price, price offered, amount "
    "bid, amount offered, price bid, bid value, offer value, total price, total amount, total bid, package "
    "price, bundle price, prices, amounts, preis, betrag, gebotspreis, prix, montant, precio, importe, "
    "prezzo, importo, preco, prijs, bedrag, pris"
)
PRICE_OR_ID = names("bid, offer, bids, gebot, angebot, offre, oferta, offerta, bod")
VAGUE_PRICE = names("value, valuation, total, sum, cost, weight, revenue, valor, wert")
QUOTE = names(
    "quote, quotes, quotation, quoted price, total cost, costs, fee, charge, kosten, angebotspreis, devis, "
    "cout, coste, costo, cotizacion, presupuesto, preventivo, offerte"
)
LINE_TOTAL = names(
    "lump sum, line total, extended price, extended, extension, ext price, tender price, tender sum, "
    "gesamtpreis, prix total, montant total, precio total, importe total, prezzo totale, totaalprijs"
)
RATE = names("rate, rates, unit rate, unit cost, tariff, tarif, tarifa, tariffa, tarief, frachtrate")
UNIT_PRICE = RATE + names(
    "unit price, unit prices, unit bid, price each, einzelpreis, einheitspreis, stuckpreis, prix unitaire, "
    "precio unitario, prezzo unitario, preco unitario, eenheidsprijs, stukprijs"
)
ANY_PRICE = PRICE + PRICE_OR_ID + VAGUE_PRICE + QUOTE + LINE_TOTAL + UNIT_PRICE

ITEM_LIST = names(
    "items, lots, goods, item ids, lot ids, lot nos, item nos, item names, item list, lot list, items bid "
    "on, lots bid on, bid items, bundle items, package items, items wanted, lots wanted, items requested, "
    "licences, licenses, products, assets, lanes, slots, blocks, parcels, objects, lose, posten, artikel, "
    "articles, lotes, articulos, lotti, kavels"
)
ONE_ITEM = names(
    "item, lot, good, item id, lot id, lot no, item no, item code, lot code, item name, lot name, licence, "
    "license, product, asset, lane, slot, block, parcel, object, sku, los, article, lote, articulo, lotto, "
    "kavel"
)
PACKAGE = names("bundle, package, combination, bundles, packages, basket, set, paket, paquete, pacchetto")
# A trade's own word heads the items only where none of the general ones does, since it may describe them.
TRADE_LIST = names(
    "tracts, plots, routes, parts, properties, services, materials, courses, strecken, parzellen, parcelles, "
    "parcelas, rutas, percelen"
)
TRADE_ITEM = names(
    "tract, plot, route, part, property, service, material, course, pay item, line item, strecke, relation, "
    "position, pos, teil, produkt, parzelle, parcelle, produit, trajet, parcela, ruta, producto, articolo, "
    "prodotto, tratta, perceel"
)
SEVERAL_ITEMS, SINGLE_ITEM = ITEM_LIST + PACKAGE + TRADE_LIST, ONE_ITEM + TRADE_ITEM
ANY_ITEMS = ITEM_LIST + ONE_ITEM + TRADE_LIST + PACKAGE + TRADE_ITEM
ORIGIN, DESTINATION = names("origin, from, von, origine, origen"), names("destination, to, nach, destino")

SUPPLIER_NOUNS = names(
    "carrier, supplier, vendor, contractor, subcontractor, haulier, hauler, provider, forwarder, seller, "
    "lieferant, anbieter, spediteur, spedition, auftragnehmer, dienstleister, frachtfuhrer, fournisseur, "
    "transporteur, prestataire, proveedor, transportista, contratista, fornitore, vettore, trasportatore, "
    "appaltatore, fornecedor, leverancier, vervoerder, aannemer, leverantor"
)
SUPPLIER = SUPPLIER_NOUNS + tuple(f"{name} id" for name in SUPPLIER_NOUNS)
BUYER = names(
    "buyer, buyer id, buyer name, purchaser, customer, client, kaufer, acheteur, comprador, acquirente, koper"
)
COMPANY = names("company, company name, firm, name, firma, entreprise, societe, empresa, azienda, bedrijf")
BIDDER = (
    *names(
        "bidder, bidder id, bidder no, bidder name, name bidder, bidders, buyer, buyer id, buyer name, "
        "company, company name, firm, participant, tenderer, purchaser, customer, client, organisation, "
        "organization, agent, player, team, carrier, supplier, vendor, user, who, name, bieter, kaufer, "
        "firma, encherisseur, acheteur, soumissionnaire, postor, licitador, comprador, offerente, bieder, "
        "inschrijver"
    ),
    *SUPPLIER,
    *BUYER,
    *COMPANY,
)
# Those who tender may be buying or selling.
TENDERER = names("tenderer, soumissionnaire, licitador, inschrijver")
ID = names(
    "bid id, bid no, bid ref, bid reference, bid name, bid code, offer id, offer no, id, package id, bundle "
    "id, package no, bundle no, ref, reference, no, gebot no, gebotsnummer"
)
ROW_NUMBER = names("no, ref, reference")
XOR = names(
    "xor group, xor groups, xor, xor id, xor set, exclusive group, exclusion group, exclusivity group, "
    "mutually exclusive, exclusive, either or, xor gruppe"
)
VAGUE_XOR = names("group, groups, bid group, group id, gruppe, groupe, grupo")

# What describes a lot.
FLOOR = names(
    "min price, min bid, floor, floor price, starting price, starting bid, opening bid, mindestpreis, "
    "mindestgebot"
)
CEILING = names("max price, max rate, ceiling, ceiling price, price cap, spot rate, spot price, hochstpreis")
RESERVE = (
    *names(
        "reserve, reserve price, reserves, reserve prices, reserve value, reserve amount, reservation price"
    ),
    "min",
    *FLOOR,
    *names("prix de reserve, precio de reserva"),
)
BASELINE = names(
    "baseline, estimate, bisheriger preis, aktueller preis, prix actuel, tarif actuel, precio actual, tarifa "
    "actual, prezzo attuale, huidige prijs"
)
TAGS = names("tags, tag, category, region, zone, kategorie, categorie, categoria, regione, regio")
ITEM_COUNT = names("no items, no lots, item count, lot count")
QUANTITY = names(
    "quantity, quantities, qty, units, no units, unit count, count, pieces, pcs, copies, menge, anzahl, "
    "stuckzahl, quantite, qte, cantidad, quantita, quantidade, aantal, hoeveelheid"
)
VOLUME = names("volume, volumes, demand, usage, bedarf, jahresmenge, jahresbedarf, volumen, besoin, demanda")
STOCK = names("available, supply, stock, verfugbar, bestand, disponible, disponibile, beschikbaar")
# Units that may be traded one by one, and those that only say how large one lot is.
COUNTED = names(
    "loads, truckloads, shipments, trips, pallets, containers, cases, boxes, tonnes, tons, kg, lbs, litres, "
    "liters, gallons, bushels, head, hours, seats, places, tickets, shares, mwh, ladungen, paletten, tonnen, "
    "fahrten, palettes, cargas, toneladas, viajes, ritten"
)
MEASURED = names(
    "acres, acreage, hectares, ha, hektar, hectareas, ettari, sq ft, sqft, square feet, sq m, sqm, m2, qm, "
    "miles, mileage, km, kilometres, kilometers, pops"
)
SIZE = MEASURED + names("area, size, distance, flache, superficie, surface, oppervlakte, entfernung")
UNIT = names("unit, uom, unit measure, einheit, me, unite, unidad, unita, eenheid")

# What limits a bid, or all of a bidder's.
CAPACITY = names(
    "capacity, max quantity, max order, max, up to, kapazitat, hochstmenge, capacite, capacidad, capacita, "
    "capaciteit"
)
MIN_ORDER = names("min quantity, moq, min order, mindestmenge, mindestbestellmenge, pedido minimo, minimo")
MAX_WINS = names("max wins, max lots, max awards, win limit, lot limit, hochstzahl lose")
TOTAL_CAPACITY = names("total capacity, overall capacity, gesamtkapazitat, capacite totale, capacidad total")
BUDGET = names("budget, max spend, max budget, spend limit, spending limit, budget limit, credit limit")
MIN_SPEND = names(
    "min spend, min order value, min award, threshold, spend threshold, discount threshold, from spend"
)
FIXED_COST = names(
    "fixed cost, fixed costs, fixed fee, fixed charge, fixkosten, cout fixe, couts fixes, frais fixes, coste "
    "fijo, costo fijo, costo fisso, vaste kosten"
)
ONE_OFF_COST = names("setup cost, set up cost, setup fee, onboarding cost, switching cost, one off cost")
ADJUSTMENT = names("adjust percent, adjust, adjustment, adjustment percent, price adjustment, handicap")
DISCOUNT = names(
    "discount, discount percent, volume discount, rebate, rabatt, remise, descuento, sconto, korting"
)

CURRENCY_COLUMN = names("currency, ccy, currency code, wahrung, devise, moneda, valuta")
DESCRIPTION = names(
    "description, item description, bezeichnung, beschreibung, designation, descripcion, descrizione, "
    "omschrijving"
)
SUBMITTED = names("timestamp, submitted, submitted at, submitted on, received, received at, bid date")
REMARK = (
    DESCRIPTION
    + SUBMITTED
    + names(
        "note, notes, comment, comments, remark, remarks, date, time, email, e mail, phone, contact, "
        "address, country, bemerkung, kommentar, datum, commentaire, fecha"
    )
)
STATUS = names("status, state, valid, withdrawn, cancelled, canceled, active, round, rank, winner, won")

NUMBERED_ITEM = re.compile(r"(item|lot|good) ?(no )?\d+")
_TOTAL = r"(?:(?:grand |sub[ -]?)?totals?|sum|summe|gesamt(?:summe)?|totaal|totale|somme|suma|average|mean)"
TOTAL_STEMS = ("tota", "sum", "gesamt", "somme", "average", "mean")
TOTAL_LABEL = re.compile(rf"{_TOTAL}(?: (?:of )?(?:all )?(?:bids?|prices?|amount|reserves?))? ?:?", re.I)
TOTAL_WORD = re.compile(rf"\b{_TOTAL}\b", re.IGNORECASE)

YES = frozenset(
    names("1, x, y, yes, true, ✓, ✔, ✔️, ☑, ☒, ✅, ✗, ✘, \xd7, •, ●, *, ja, oui, si, sí, wahr, vrai")
)
NO = frozenset(
    names(", 0, -, \u2013, —, ., n, no, none, false, n/a, na, nan, null, ☐, nein, non, falsch, faux")
)
_EMPTY = names(", -, --, \u2013, —, n/a, n.a., n. a., na, none, k.a., k. a., n/d, n.v.t., nvt")
INCLUDED = frozenset(names("included, incl, incl., inc., inclusive, free, no charge, n/c, inkl., inclus"))
NOT_GIVEN = frozenset(_EMPTY + names("unlimited, no limit, no cap, any, no reserve, unbegrenzt, illimité, ∞"))
NO_BID = frozenset(
    _EMPTY
    + names(
        "no bid, no-bid, nobid, nb, n/b, no quote, not quoted, nq, no offer, not offered, no price, did not "
        "bid, not bid, dnb, not available, not applicable, excluded, exclude, excl., declined, decline, "
        "pass, withdrawn, kein angebot, kein gebot, entfällt, pas d'offre, sans offre, exclu, sin oferta, "
        "no cotiza, excluido, nessuna offerta, escluso, geen bod, geen offerte"
    )
)
_BAND = re.compile(
    r"(?:(?P<least>[0-9]{1,12}) ?(?:[-\u2013]|to|bis) ?(?P<most>[0-9]{1,12})|(?:>= ?|≥ ?|from |ab |(?=[0-9]+ "
    r"?\+))(?P<start>[0-9]{1,12})(?: ?\+)?|(?:>|over|above) ?(?P<above>[0-9]{1,12})|(?:<=|≤|up to|first|bis) "
    r"?(?P<end>[0-9]{1,12}))(?: [a-z]+)?"
)
_ONE_OR_ZERO = re.compile(r"([01])[.,]0+")


def is_no_bid(cell: str) -> bool:
    word = " ".join(cell.casefold().split())
    return word in NO_BID or word.strip("().!*") in NO_BID - {""}


def band_of(cell: str) -> tuple[str, str] | None:
    """The least and the most in `1-100`, `101+` or `up to 100`. An end that is open is blank."""
    if match := _BAND.fullmatch(re.sub(r"(?<=[0-9])[,.'](?=[0-9]{3}\b)", "", cell.casefold())):
        least = str(int(match["above"]) + 1) if match["above"] else match["least"] or match["start"]
        return least or "", match["most"] or match["end"] or ""
    return None


def mark(cell: str) -> bool | None:
    """Whether a cell says yes or no, or None if it says something else."""
    word = match[1] if (match := _ONE_OR_ZERO.fullmatch(cell)) else cell.casefold()
    return True if word in YES else False if word in NO else None
