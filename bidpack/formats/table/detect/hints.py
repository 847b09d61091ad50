"""Words that make a name suspect. Most only raise a question and order its answers."""

import re
from functools import lru_cache

from bidpack.formats.table import vocabulary as words


def _any_of(stems: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{stems.replace(', ', '|')})\b")


SUMMARY = re.compile(
    r"(low|lowest|high|highest|best|min|max|average|avg|mean|median|winning|target|budget|savings?|spread|"
    r"variance|difference|rank)( (bid|bidder|price|rate|quote|offer|unit price))?"
)
_CHARGE_STEMS = (
    r"deliver(y|ies), freight, ship(ping|ment), carriage, postage, post, p p, s h, transport\w*, haulage, "
    r"cartage, courier, dispatch, handling, packing, packaging, set ?up, tooling, call ?out, admin\w*, "
    r"travel, drop, logistics, mobili[sz]ation, onboarding, \w*fracht\w*, versand\w*, liefer(ung|kosten)\w*, "
    r"porto, anfahrt\w*, verpackung\w*, livraison, port, fret, expedition, envio, portes?, flete, "
    r"spedizione, trasporto, consegna, verzend\w*, bezorg\w*, vracht\w*, frakt, frete"
)
_FEE_STEMS = r"fees?, (sur)?charges?, frais, gastos, spese, \w*gebuhr\w*, \w*pauschale, \w*zuschlag"
_CHARGE_FILLER = (
    "costs?, price, and, per, order, flat, fixed, rate, one, off, time, standard, to, site, de, di, und, "
    "total"
)
CHARGE = _any_of(f"{_CHARGE_STEMS}, {_FEE_STEMS}")
_FEE, _FILLER = _any_of(_FEE_STEMS), _any_of(_CHARGE_FILLER)
QUANTITY = _any_of(
    r"qty, quant\w+, vol(ume\w*)?, demands?, required, requirements?, needed, needs?, wanted, units, "
    r"\w*menge, \w*bedarf, besoins?, cantidad, aantal, antal"
)
LIMIT = _any_of(r"max, maximum, limit, cap, capacit\w+, kapazitat, available, availability, supply, stock")
LIMITING = _any_of(
    "max, min, limit, cap, capacity, moq, discount, rebate, surcharge, budget, quantity, qty, units, tier"
)
REFERENCE = _any_of(
    r"estimated?, est, apprais\w+, advertised, budget\w*, target, benchmark, baseline, current, previous, "
    r"prior, last, incumbent, historic\w*, list price, should cost, reserve, min(imum)?, average, avg, "
    r"(19|20)\d\d, schatz\w+, vorjahr\w*, estim\w+, raming"
)
ESTIMATE = re.compile(
    r"(?:\w+ )?(?:engineer|eng|engr|architect|owner|agency|city|county|state|consultant|independent|"
    r"official)s?(?: s)?(?: cost)? (?:est|estimate|estimated cost|opinion\b.*)(?: \w+)?|(?:cost |pre tender "
    r")?estimate|.*\bprobable (?:\w+ )?costs?|opcc?|kosten(?:schatzung|berechnung|anschlag)"
)
"""A whole name that is the buyer's own figure, and no bidder."""
MAY_BE_ESTIMATE = re.compile("est|opinion|probable|opc|kosten", re.IGNORECASE)
OPTIONAL = _any_of(
    r"alt, alt ?\d+, altern\w+, option\w*, opcion\w*, opzion\w+, optie\w*, additives?, add ons?, add \d+, "
    r"deduct\w*, provisional, conting\w+, extras?, additional, variante?s?, bedarfs\w+, eventual\w*, "
    r"wahl\w+, facultati\w+, condition+el\w*, if, subject to, not (included|in|part), may be, future, "
    r"possible, nice to have, discretion\w*"
)
BASE = _any_of(
    r"base (bid|works?|scope|contract|schedule)|^base$|main works|core|tranche ferme|grundleistung\w*"
)
OPTIONAL_LINE = re.compile(
    r"(?:(?:add|bid|additive|deductive) )?(?:alt|alternate|alternative|option)(?: no)?(?: ?\d+| [a-z]\b|$)|"
    r".*\boptional\b"
)
OUT = _any_of(
    r"withdrawn, cancell?ed, rejected, disqualified, invalid, void, superseded, irregular, "
    r"(non|not|un) ?(responsive|compliant|responsible), ausgeschlossen"
)
LUMP_SUM = _any_of("ls, l s, lump ?sum, lsum, psch, pauschal, forfait, a corpo")
DESCRIPTIVE = _any_of(
    r"time, lead\w*, transit, days?, weeks?, months?, years?, hours?, date, temp\w*, estimate, increment, "
    r"age, height, width, length, weight, rating, score, stars, quality, rank\w*, warranty, terms, id, no(?! "
    r"of), number(?! of), code, ref, line, page, round, pos, position, version, phone, zip, postcode, "
    r"co2\w*, lieferzeit, delai, plazo"
)
ORIGIN = _any_of(r"orig\w*, from, pol, loading, pick ?up, source, depart\w*, start, von")
DESTINATION = _any_of(r"dest\w*, to, pod, discharge, unloading, drop ?off, arriv\w+, end, nach, ziel")
BANDS = _any_of(r"bands?, slabs?, brackets?, increment\w*, marginal, graduated")
IDENTIFYING = re.compile(r"\b(date|time|days|id|no|ref|code|round|rank|phone)$|^(date|time)\b")
DATED = _any_of(r"dates?, time, valid\w*, period")
SO_FAR = _any_of("incumbent, current, existing, previous, former, last")
SALE = _any_of(
    r"sales?, sell\w*, sold, auction of, surplus, disposals?, highest, verkauf\w*, vente, venta, vendita"
)


@lru_cache(maxsize=4096)
def spelt(text: str) -> str:
    return " ".join(words.words_in(text))


def has(hint: re.Pattern[str], text: str) -> bool:
    return bool(hint.search(spelt(text)))


def is_estimate(name: str) -> bool:
    return bool(ESTIMATE.fullmatch(spelt(name)))


def is_charge(name: str) -> bool:
    """`Delivery` and `Pallet fee` may be charges. `Delivery van` is a lot."""
    text = words.plain(name)
    if not CHARGE.search(text):
        return False
    return bool(_FEE.search(text)) or not _FILLER.sub("", CHARGE.sub("", text)).strip()
