"""The order of reading the sheets of bids: first their plans, then the questions, then the bids."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from bidpack.formats.context import Context
from bidpack.formats.table.detect import award, remarks
from bidpack.formats.table.detect.detector import Detector
from bidpack.formats.table.detect.items import settle_items
from bidpack.formats.table.detect.price_meaning import PriceDetector
from bidpack.formats.table.extract import extraction
from bidpack.formats.table.extract.contracts import add_contracts
from bidpack.formats.table.extract.lines import Lines
from bidpack.formats.table.lots import Lots
from bidpack.formats.table.sheet import Sheet
from bidpack.formats.table.terms import BidderTermsCollector


def read_bid_sheets(
    sheets: list[Detector],
    lots: Lots,
    terms: BidderTermsCollector,
    unread: Sequence[Sheet],
    context: Context,
    *,
    has_own_terms: bool,
) -> list[Lines]:
    """Each one's builder gets its bids. `has_own_terms`: a JSON file says what a price of 0 means."""
    carried: dict[str, Decimal] = {}
    for sheet in sheets:
        sheet.find_rows(lots, carried)
    schedules = _keep_schedules_apart([sheet for sheet in sheets if sheet.table.grid == "bid_tab"])
    settle_items(sheets, lots, context)
    planned = [Lines(sheet.table, sheet.plan(lots), sheet.bidder or "") for sheet in sheets]
    for lines, sheet in zip(planned, sheets, strict=True):
        lines.schedule = schedules.get(id(sheet), "")
        extraction.describe_lots(lines, lots)

    options, doubt = context.options, award.award_doubt(planned, lots)
    meanings = [PriceDetector(lines, lots, is_award_open=bool(doubt)).meaning() for lines in planned]
    if doubt:
        raise award.award_question(doubt, planned)
    if lots.is_purchase and not options.joins_lines:
        for lines in planned:
            award.ask_about_charges(lines, lots)
            if not (options.zero_prices or context.open_terms or has_own_terms):
                award.ask_about_zeros(lines)

    if any(meaning.keeps_lots_whole for meaning in meanings):
        lots.keep_whole()
    lots.is_priced_by_size = any(meaning.is_by_size for meaning in meanings)
    batches = [
        (lines, extraction.extract_bids(lines, meaning, lots, terms))
        for lines, meaning in zip(planned, meanings, strict=True)
    ]
    best = None
    if options.joins_lines and planned:
        add_contracts(batches, is_purchase=lots.is_purchase)
        if options.award == "whole":
            totals = {bid.bidder: bid.price for bid in planned[0].table.builder.bids}
            remarks.compare_with_summaries(unread, totals, context)
            best = _sure_winner(planned[0], lots)
    else:
        for lines, batch in batches:
            lines.table.builder.add_bids(batch)
    remarks.ask_about_ruled_out([lines for lines in planned if lines.plan.grid == "bid_tab"], unread, best)
    for lines in planned:
        extraction.review(lines)
    return planned


def _sure_winner(first: Lines, lots: Lots) -> str | None:
    """Of one contract, if the totals alone decide it."""
    bids = first.table.builder.bids
    if (
        not bids
        or first.criteria
        or len({len(bid.items) for bid in bids}) > 1
        or "bidder_charge" in first.table.parts
    ):
        return None
    return (min if lots.is_purchase else max)(bids, key=lambda bid: bid.price + bid.fixed_charge).bidder


def _keep_schedules_apart(tabs: list[Detector]) -> dict[int, str]:
    """Where one bidder prices tabs with different lines, each tab numbers its own lots.

    Returns the name of each tab's schedule of lines, by the tab's identity.
    """
    schedules: dict[tuple[tuple[str, ...], ...], list[Detector]] = defaultdict(list)
    seen: dict[tuple[str, str], object] = {}
    clashes = False
    for tab in tabs if len(tabs) > 1 else ():
        cells = [tab.table.cells(part) for part in ("items", "description", "quantity")]
        lines = tuple(tuple(column[row] for column in cells) for row in tab.lines)
        schedules[lines].append(tab)
        for column in tab.table.having("offers"):
            for name in tab.item_names():
                clashes |= (
                    seen.setdefault((tab.table.owners[column].name, name), schedules[lines])
                    is not schedules[lines]
                )
    for alike in schedules.values() if clashes else ():
        for tab in alike:
            names = {name: f"{alike[0].bidder}: {name}" for name in tab.item_names()}
            tab.expand({name: (own,) for name, own in names.items()})
            tab.whole_names = set(names.values())
    return {id(tab): alike[0].bidder or "" for alike in schedules.values() for tab in alike}
