"""What a header says that an amount is for: the whole of something, or each unit of it."""

from typing import NamedTuple

from bidpack.formats.options import PriceBasis
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.currency import is_currency
from bidpack.formats.table.header_names import header_name, unit_after_per

_WHOLE = {"total", "totale", "gesamt", "gesamtpreis", "lump", "extended", "package", "bundle", "combined"}
_EACH = {"each", "ea", "unit", "unitaire", "unitario"}
_WHOLE_UNITS = frozenset(
    words.names(
        "lot, los, lote, lane, tract, parcel, package, bundle, bid, contract, job, plot, licence, bidder, "
        "offer"
    )
)
_PERIODS = frozenset(
    words.names("year, yr, annum, a, month, week, jahr, monat, an, mois, ano, mes, anno, jaar")
)
_ANY_UNIT = frozenset(
    words.names("unit, item, each, ea, piece, pc, stuck, stk, einheit, unite, unidad, pezzo, stuk")
)
_SAME_UNIT = {
    spelling: spellings.partition(",")[0]
    for spellings in (
        "hec, ha, hek, ett",
        "acr, ac",
        "km, kil",
        "mil, mi",
        "ton, t",
        "lbs, lb",
        "kg, kilo, kilogram",
        "m2, sq m, sqm, qm, square metre, square meter",
        "sqf, sq ft, square foot, square feet",
    )
    for spelling in words.names(spellings)
}


class Basis(NamedTuple):
    kind: PriceBasis | None = None
    unit: str = ""
    """The unit, if the header names a particular one."""


def basis_of(header: str) -> Basis:
    header_words, unit = set(words.words_in(header)), unit_after_per(header)
    if unit in _WHOLE_UNITS:
        return Basis("total")
    if unit and not (unit in _PERIODS or unit in words.ANY_PRICE or is_currency(unit)):
        return Basis("per_unit", "" if unit in _ANY_UNIT else unit)
    name = header_name(header)
    if not header_words.isdisjoint(_EACH):
        return Basis("per_unit")
    if name in words.LINE_TOTAL or not header_words.isdisjoint(_WHOLE):
        return Basis("total")
    return Basis("per_unit" if name in words.UNIT_PRICE else None)


def unit_key(unit: str) -> str:
    """The same for `acre`, `acres` and `acreage`, and for `ha` and `hectares`."""
    return _SAME_UNIT.get(unit) or _SAME_UNIT.get(unit[:3], unit[:3])


def units_named(header: str) -> set[str]:
    """The keys of the known units in a header such as `Area (ha)`."""
    text = f" {' '.join(words.words_in(header))} "
    return {unit_key(unit) for unit in words.COUNTED + words.MEASURED if f" {unit} " in text}


MEASURES = frozenset(map(unit_key, words.MEASURED))
WEIGHTS = frozenset(map(unit_key, ("tonnes", "kg", "lbs", "litres", "gallons", "cwt")))
