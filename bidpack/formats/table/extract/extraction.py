"""From the lines of a plan to lots, bids and the account of the reading. Nothing here is guessed."""

from itertools import filterfalse

from bidpack.formats.batch import Batch
from bidpack.formats.source import refusal
from bidpack.formats.table.amounts import is_amount
from bidpack.formats.table.extract.lines import MAX_SHOWN_PLACES, Lines
from bidpack.formats.table.extract.offers import long_bids, row_bids
from bidpack.formats.table.extract.pricing import Pricing
from bidpack.formats.table.formatting import check_formatting
from bidpack.formats.table.lots import Lots
from bidpack.formats.table.plan import PriceMeaning
from bidpack.formats.table.roles import ROW_LABELS, TEXT_ROLES
from bidpack.formats.table.terms import BidderTermsCollector
from bidpack.formats.table.values import values_of
from bidpack.model.errors import quoted
from bidpack.model.money import total
from bidpack.model.rule import in_a_list

_MAX_NAMED = 10


def describe_lots(lines: Lines, lots: Lots) -> None:
    """Hand over what the rows say of their lots."""
    table, bundles = lines.table, lines.bundles
    counted = "stock" if "stock" in table.parts else "quantity" if lines.plan.counts_lots else None
    described = ("size", "reserve", "baseline", "tags", "description", "unit")
    if counted in table.parts or not table.parts.keys().isdisjoint(described):
        rows = [(row, bundles[row][0]) for row in lines.rows if len(bundles[row]) == 1]
        lots.take(table, rows, quantity_from=counted)
        lots.take_texts(table, rows)
        if lines.options.joins_lines or not table.parts.keys().isdisjoint(("capacity", "min_order")):
            lots.divide(name for _, name in rows)
    lots.lists_quantities |= counted == "stock"
    if "reserve" in table.parts:
        _check_reserves_of_bundles(lines, lots)


def _check_reserves_of_bundles(lines: Lines, lots: Lots) -> None:
    """A minimum for a bundle decides nothing as long as the bid meets it."""
    table, reserves = lines.table, values_of(lines.table, "reserve", is_money=True)
    for row in lines.rows:
        bundle = lines.bundles[row]
        if len(bundle) < 2 or (stated := reserves(row)) in (
            None,
            total(filter(None, map(lots.reserve, bundle))),
        ):
            continue
        price = table.figures(table.parts["price"])[row]
        if not lots.is_purchase and stated is not None and price is not None and price >= stated:
            table.context.note("A bid on several lots that meets the minimum beside it takes part.")
        else:
            message = (
                "a reserve is for one item, but this row has several, and its reserve is not the sum of "
                "their reserves; list each item's reserve in a file of `reserves`, and name "
                f"{quoted(table.header('reserve'))} in the option `ignore_columns`"
            )
            table.fault(row, "reserve", message)


def extract_bids(lines: Lines, meaning: PriceMeaning, lots: Lots, terms: BidderTermsCollector) -> Batch:
    table, plan, rows = lines.table, lines.plan, lines.rows
    pricing = Pricing(lines, meaning, lots)
    for name in plan.declared:
        table.builder.add_item(None, name)
    table.builder.items_declared = bool(plan.declared)
    if plan.layout == "long" and (pricing.is_plain or not meaning.is_per_unit):
        batch, members, unpriced = long_bids(table, rows, lines.bundles, lines.prices, lines.declined)
        batch = pricing.of_long_bids(batch, members)
    else:
        unpriced = _unpriced_rows(lines)
        made = list(filterfalse(set(unpriced).__contains__, rows))
        batch = pricing.of_rows(row_bids(table, made, lines.bundles, lines.prices))
    terms.take_beside_bids(table, rows)
    lines.unpriced = unpriced
    _account_for_plan(lines, meaning)
    return batch


def _unpriced_rows(lines: Lines) -> list[int]:
    """A package that lacks only some of its rates is at fault, and is not among these."""
    if lines.plan.layout != "long":
        return list(filter(lines.declined.__contains__, lines.rows))
    keys = list(zip(lines.table.cells("bidder"), lines.table.cells("id"), strict=True))
    priced = {keys[row] for row in lines.rows if row not in lines.declined and keys[row][1]}
    return [row for row in lines.rows if row in lines.declined and keys[row] not in priced]


def _account_for_plan(lines: Lines, meaning: PriceMeaning) -> None:
    """The reading follows from the plan."""
    source, table, plan = lines.source, lines.table, lines.plan
    context, reading = table.context, table.context.reading
    reading.layout, reading.grid = plan.layout, plan.grid
    if meaning.has_units or meaning.is_by_size:
        reading.price_is = "per_unit" if meaning.is_per_unit else "total"
    for role in sorted(set(plan.columns.values()) - {"ignore", "mark", "offers"}):
        columns = [c for c in plan.having(role) if source.headers[c] or c == plan.parts[role]]
        reading.columns[role] = ", ".join(
            dict.fromkeys(source.own_label(c) or source.label(c) for c in columns)
        )
    reading.ignored_columns += (" ".join(source.label(column).split()) for column in plan.having("ignore"))
    if plan.grid:
        listed = in_a_list([quoted(plan.owners[column].name) for column in plan.having("offers")], _MAX_NAMED)
        context.note(
            f"Each {'bidder' if plan.grid == 'bid_tab' else 'bundle'} has a column of prices: {listed}."
        )
    price = plan.parts.get("price", source.width)
    for number, cells in zip(source.sheet.numbers, source.titles, strict=False):
        looks_like_bid = sum(map(bool, cells)) > 1 and len(cells) > price and is_amount(cells[price])
        source.skip(number, "it is above the header", warn=looks_like_bid)
    for row, (role, reason, is_expected) in sorted(plan.other_rows.items()):
        if role in ("ignore", "total", "section", "optional"):
            source.skip(source.numbers[row], reason, warn=not is_expected)
        else:
            context.note(f"The row {quoted(source.row_label(row))} was read as: {ROW_LABELS[role].lower()}.")
    places, number = lines.gaps, lines.gap_count
    if not plan.grid:
        places, number = (
            [table.locate(row, "price") for row in lines.unpriced[:MAX_SHOWN_PLACES]],
            len(lines.unpriced),
        )
        for row in lines.unpriced:
            table.skip(table.numbers[row], "it has no price", warn=False)
    if number:
        more = f", and {number - len(places):,} more" if number > len(places) else ""
        message = (
            "A price that is blank, or has words such as 'N/A', was read as no bid: "
            f"{'; '.join(places)}{more}."
        )
        context.warn("no_price", message)


def review(lines: Lines) -> None:
    """Once the bids are added: keep the lots that have none, and point out what is unlikely to be meant."""
    table, context, bids = lines.table, lines.table.context, lines.table.builder.bids
    for row in lines.unpriced:
        # A line with nothing but words is no lot.
        if sum(map(bool, table.rows[row])) > 1 or lines.plan.grid:
            for name in lines.bundles[row]:
                table.builder.describe_item(row, name)
    if not lines.plan.lines and context.reading.skipped_row_count:
        message = "no row below this header is a bid; each bid needs a row, with its price and items"
        raise refusal(message, table.locate_header())
    unused = [
        column for column, role in lines.plan.columns.items() if role in ("ignore", "extension", *TEXT_ROLES)
    ]
    check_formatting(lines.source, lines.plan.lines, unused)
    nameless = sorted(table.builder.without_bidder)
    if "xor_groups" in table.parts and any(bids[position].xor_groups for position in nameless):
        message = (
            "an XOR group is a set of one bidder's bids of which at most one wins, so this bid needs a "
            "bidder; fill in the bidder, or name the column of bidders in the option `bidder_column`"
        )
        table.builder.fault(table.locate_header(table.parts["xor_groups"]), message)
    elif nameless and ("bidder" in table.parts or context.options.language == "xor"):
        context.warn(
            "no_bidder",
            f"Each bid that names no bidder was treated as coming from a separate bidder ({len(nameless)} in "
            "all).",
        )
    if "xor_groups" in table.parts and {group for bid in bids for group in bid.xor_groups} in (
        {"0"},
        {"0", "1"},
    ):
        context.warn(
            "xor_column", "'0' was read as the name of an XOR group. For no group, leave the cell empty."
        )
