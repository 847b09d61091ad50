"""Whether a sheet's lines are one contract, and the other questions that need all its prices."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal

from bidpack.formats.source import either, question
from bidpack.formats.table.amounts import is_zero
from bidpack.formats.table.answers import column_choices, roles_choice, row_choices, row_keys
from bidpack.formats.table.detect import hints
from bidpack.formats.table.extract.lines import Lines
from bidpack.formats.table.lots import Lots
from bidpack.model.errors import quoted

AWARD_LABELS = {
    "whole": "One bidder gets all the lines, on its total",
    "by_line": "Each line goes to its own best bidder",
}


def award_doubt(sheets: Sequence[Lines], lots: Lots) -> tuple[str, str] | None:
    """Why the lines may be one contract, and where that shows. None if that would not change the winner."""
    if not sheets or sheets[0].options.award:
        return None
    doubt = next(_signs_of_one_contract(sheets, lots), None)
    return doubt if doubt and _is_contested(sheets, is_purchase=lots.is_purchase) else None


def _signs_of_one_contract(sheets: Sequence[Lines], lots: Lots) -> Iterator[tuple[str, str]]:
    for lines in sheets:
        source, plan = lines.source, lines.plan
        if plan.has_totals:
            rows = plan.rows_having("total")
            yield "each bidder has a total", source.locate(rows[-1]) if rows else source.locate_header()
        units = set(map(source.cells("unit").__getitem__, plan.lines))
        if 0 < sum(hints.has(hints.LUMP_SUM, unit) for unit in units) < len(units):
            yield "lump sums stand beside measured work, as in one contract", source.locate_header()
        elif not plan.grid and any(hints.is_estimate(source.cells("bidder")[row]) for row in plan.other_rows):
            yield "the lines have an estimate, as those of one contract do", source.locate_header()
        if plan.grid == "bid_tab" and not lots.is_purchase and set(lots.quantities.values()) - {1}:
            yield "each bidder has a price for each part of the sale", source.locate_header()


def _is_contested(sheets: Sequence[Lines], *, is_purchase: bool) -> bool:
    """False if one bidder is the best on every line, and so wins either way."""
    offers: dict[tuple[str, ...], list[tuple[Decimal, str]]] = defaultdict(list)
    has_extras = False
    for lines in sheets:
        bidders = lines.table.cells("bidder")
        has_extras |= bool(
            lines.lump_rows or lines.criteria or {"charge", "bidder_charge"} & lines.table.parts.keys()
        )
        for row in lines.rows:
            with suppress(ValueError):
                price = lines.prices.value(row, signed=True)
                offers[tuple(lines.bundles[row])].append((price if is_purchase else -price, bidders[row]))
    ranked = list(map(sorted, offers.values()))
    if len(ranked) < 2 or max(map(len, offers)) > 1:
        return False
    has_credits = any(price < 0 for own in ranked for price, _ in own) and is_purchase
    if len({bidder for own in ranked for _, bidder in own}) < 2:
        return has_credits
    has_ties = any(len(own) > 1 and own[0][0] == own[1][0] for own in ranked)
    return has_extras or has_ties or has_credits or len({own[0][1] for own in ranked}) > 1


def award_question(doubt: tuple[str, str], sheets: Sequence[Lines]) -> Exception:
    message = (
        f"{doubt[0]}, so one bidder may get all the lines, or each line may go to its best bidder; set the "
        "option `award` to 'whole' or 'by_line'"
    )
    choices, by_section = either("award", AWARD_LABELS), "Each section is a contract, and goes to one bidder"
    if len({lines.section_of(row) for lines in sheets for row in lines.rows}) > 1:
        choices += either("award", {"by_section": by_section})
    elif len(sheets) == 1 and (column := _column_of_contracts(sheets[0])) is not None:
        label = f"Each {quoted(sheets[0].source.label(column))} is a contract, and goes to one bidder"
        as_section = roles_choice(label, sheets[0].source, {column: "section"})
        choices.insert(0, as_section._replace(options=as_section.options | {"award": "by_section"}))
    return question(message, doubt[1], choices)


def _column_of_contracts(lines: Lines) -> int | None:
    """The column that parts a list so that each bidder prices all of a part or none, if one is needed."""
    bidders, bundles = lines.table.cells("bidder"), lines.bundles
    rivals = [c for c, role in lines.plan.columns.items() if role in ("ignore", "items", "tags")]

    def is_complete(cells: Sequence[str]) -> bool:
        lots: dict[str, set[str]] = defaultdict(set)
        own: dict[tuple[str, str], set[str]] = defaultdict(set)
        for row in lines.rows:
            lots[cells[row]].update(bundles[row])
            own[cells[row], bidders[row]].update(bundles[row])
        has_rivals = len(own) > len(lots) and any(len(names) > 1 for names in lots.values())
        return has_rivals and all(names == lots[part] for (part, _), names in own.items())

    if lines.plan.grid or is_complete([""] * len(bidders)):
        return None
    fitting = [column for column in rivals[:30] if is_complete(lines.table.columns[column])]
    return min(fitting, key=lambda column: len(set(lines.table.columns[column])), default=None)


def ask_about_charges(lines: Lines, lots: Lots) -> None:
    """Bought as a lot, `Delivery` would go to the cheapest firm, and be paid to none of the others."""
    source, plan = lines.source, lines.plan
    places = plan.having("offers") if plan.grid == "price_grid" else plan.lines
    names = {bundle[0] for bundle in map(plan.bundles.__getitem__, places) if len(bundle) == 1}
    descriptions, labels = source.cells("description"), dict[int, str]()
    if plan.layout == "long" or "bidder" not in lines.table.parts or len(names) < 2:
        return
    texts = {*names, *descriptions}
    charges = {text for text in texts if len(text) < 60 and hints.is_charge(text)} - lots.listed.keys()
    for at in places if charges else ():
        own = [*plan.bundles[at][:1], *([] if plan.grid == "price_grid" else [descriptions[at]])]
        is_asked = at in (source.asked if plan.grid == "price_grid" else source.asked_rows)
        is_once = plan.grid == "price_grid" or source.is_for_one(at)
        if len(plan.bundles[at]) == 1 and is_once and not is_asked and charges.intersection(own):
            labels[at] = next(text for text in own if text in charges)
    if not labels or len(labels) == len(places):
        return
    first, name = next(iter(labels.items()))
    alike = [at for at, label in labels.items() if label == name]
    if plan.grid == "price_grid":
        option, location = "column_roles", source.locate_header(first)
        choices = column_choices(source, alike, ["bidder_charge", "offers", "ignore"])
    else:
        option, location = "row_roles", source.locate(first)
        choices = row_choices(row_keys(source, alike, [name]), ["bidder_charge", "line", "ignore"])
    choices[1] = choices[1]._replace(label="A lot like the others, bought from one supplier")
    message = (
        f"{quoted(name)} may be a charge that each supplier makes, and no lot; name its role in the option "
        f"`{option}`"
    )
    raise question(message, location, choices)


def ask_about_zeros(lines: Lines) -> None:
    """In a purchase, 0 is the best price there is, or none at all."""
    location = lines.dropped_zero
    if not lines.plan.grid:
        cells = lines.table.cells("price")
        zeros = {cell for cell in set(cells) if not "0" < cell[:1] <= "9" and is_zero(cell)}
        row = next((row for row in lines.rows if cells[row] in zeros), None) if zeros else None
        location = None if row is None else lines.table.locate(row, "price")
    if location:
        message = (
            "a price of 0 may mean no charge, or no bid; set the option `zero_prices` to 'accept' or 'ignore'"
        )
        labels = {"accept": "It is free, or included in the other prices", "ignore": "It is no bid"}
        raise question(message, location, either("zero_prices", labels))
