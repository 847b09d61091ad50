"""A result as a workbook."""

from collections.abc import Iterator, Sequence

from bidpack.formats import wording
from bidpack.formats.export.cells import Cell, count
from bidpack.formats.export.lot_tables import holdings_table, item_table, left_over_table, lots_of_result
from bidpack.formats.export.tables import (
    Table,
    bidder_table,
    criteria_table,
    payment_table,
    rule_table,
    summary,
)
from bidpack.formats.export.workbook import workbook_of
from bidpack.model.auction import Auction
from bidpack.model.award import award_of
from bidpack.model.lot_award import LotAward, lot_awards
from bidpack.model.result import Result


def result_xlsx(result: Result, auction: Auction | None = None) -> bytes:
    """A workbook with a sheet for each part of the result.

    With the auction that was solved, its lots have their descriptions, savings and next best offers.
    """
    places = wording.shared_places(wording.amounts_of(result))
    return workbook_of(_sheets(result, auction), places, result.currency)


def _sheets(result: Result, auction: Auction | None) -> list[Table]:
    """A purchase is forwarded to people, so its summary and its award come first."""
    write = wording.money_writer(result)
    overview = Table("Summary", ("Name", "Value"), summary(result, write))
    if not result.has_allocation:
        return [overview]
    lots, award, further = [], [], []
    if result.version > 1 or (auction and auction.has_text):
        lots = lot_awards(award_of(auction, result)) if auction else lots_of_result(result)
        award = [item_table(result, lots), bidder_table(result)]
        further = [holdings_table(result, lots)] if auction else []
    if result.rules:
        award.append(rule_table(result, write))
    if result.criteria:
        further.append(criteria_table(result))
    if result.direction == "sell":
        return [*_details(result, lots), overview, *award, *further]
    return [overview, *award, *further, *_details(result, lots)]


def _details(result: Result, lots: list[LotAward]) -> Iterator[Table]:
    words, has_units = wording.VOCABULARY[result.direction], result.version > 1
    headers: tuple[str, ...] = ("Bid", words.bidder, "Price", f"{words.item}s")
    if has_units:
        headers += ("Quantity", "Total", "Fixed charge")
    winners: list[Sequence[Cell]] = []
    for won in result.winners:
        row: tuple[Cell, ...] = (won.bid, won.bidder, won.price, "; ".join(won.items))
        if has_units:
            row += (count(won.quantity), won.total, won.fixed_charge or None)
        winners.append(row)
    yield Table("Winners", headers, winners).without_empty("Fixed charge")
    yield payment_table(result)
    yield left_over_table(result, lots)
    if result.item_shares is not None:
        yield Table("Shares", (words.item, "Share"), list(result.item_shares.items()))
