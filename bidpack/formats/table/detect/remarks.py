"""What a workbook says of its bidders beside their prices: that one is ruled out, or what its total is."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from bidpack.formats.context import Context
from bidpack.formats.source import question
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import FOOTNOTE_MARKS, figures, is_amount, likely_mark
from bidpack.formats.table.answers import key_for
from bidpack.formats.table.detect import hints
from bidpack.formats.table.detect.arithmetic import agrees
from bidpack.formats.table.extract.lines import Lines
from bidpack.formats.table.sheet import Sheet
from bidpack.model.errors import Choice, quoted
from bidpack.model.money import format_amount

_MAX_SUMMARY_ROWS = 200


def _key(name: str) -> str:
    return hints.spelt(name).replace(" ", "")


def _rows_of_bidders(sheets: Sequence[Sheet], bidders: Sequence[str]) -> Iterator[tuple[Sheet, int, str]]:
    """The rows of short sheets that start with a bidder's name."""
    known = {_key(name): name for name in bidders}
    for sheet in (sheet for sheet in sheets if len(sheet.rows) <= _MAX_SUMMARY_ROWS):
        for at, cells in enumerate(sheet.rows):
            name = next((cell for cell in cells[:3] if cell and not is_amount(cell)), "")
            if name and _key(name) in known:
                yield sheet, at, known[_key(name)]


def _ruling(cell: str, sheet: Sheet) -> str | None:
    """The cell's own words, or its footnote's, if they rule a bidder out."""
    mark = cell[len(cell.rstrip(FOOTNOTE_MARKS)) :]
    notes = (next(filter(None, cells)) for cells in sheet.rows[-20:]) if mark and mark != cell else ()
    texts = (cell, *(note for note in notes if note[: len(note) - len(note.lstrip(FOOTNOTE_MARKS))] == mark))
    return next((text for text in texts if hints.has(hints.OUT, text)), None)


def ask_about_ruled_out(tabs: Sequence[Lines], others: Sequence[Sheet], best: str | None) -> None:
    """`best` is the only bidder that can win, if there is one."""
    cells: list[tuple[str, str, Sheet, int]] = []
    for lines in tabs:
        sheet, plan, start = lines.source.sheet, lines.plan, lines.source.heading.positions.stop
        for at in (*range(start), *(start + row for row in plan.other_rows)):
            own = ((c, cell) for c, cell in enumerate(sheet.rows[at]) if cell and c in plan.owners)
            cells += ((plan.owners[column].name, cell, sheet, at) for column, cell in own)
    bidders = [lines.plan.owners[column].name for lines in tabs for column in lines.plan.having("offers")]
    for sheet, at, bidder in _rows_of_bidders(others, bidders):
        cells += ((bidder, cell, sheet, at) for cell in sheet.rows[at])
    if len(set(bidders)) < 2:
        return
    context = tabs[0].table.context
    decided = map(words.name_key, (context.options.ignore_bidders or "").split(","))
    for bidder, cell, sheet, at in cells if "none" not in decided else ():
        if bidder in bidders and best in (None, bidder) and (ruling := _ruling(cell, sheet)):
            message = (
                f"{quoted(bidder)} is marked {quoted(ruling)}, so it may be ruled out; name it in the option "
                "`ignore_bidders` to leave it out, or add 'none' there to let it take part"
            )
            choices = [
                Choice(f"Leave {quoted(bidder)} out", {"ignore_bidders": key_for(bidder)}),
                Choice("It takes part", {"ignore_bidders": "none"}),
            ]
            raise question(message, sheet.locate(sheet.numbers[at]), choices)


def compare_with_summaries(sheets: Sequence[Sheet], totals: Mapping[str, Decimal], context: Context) -> None:
    """`totals` are the bids on one contract."""
    for sheet, at, bidder in _rows_of_bidders(sheets, list(totals)):
        cells = sheet.rows[at]
        stated = [number for number in figures(cells, likely_mark(cells)) if number]
        sums = [sum(stated[: end + 1], Decimal(0)) for end in range(len(stated))]
        is_total = any(2 * number > totals[bidder] > number / 2 for number in stated)
        if is_total and not any(agrees(number, totals[bidder], 10) for number in (*stated, *sums)):
            message = (
                f"The lines of {quoted(bidder)} make {format_amount(totals[bidder])}, which is not its total "
                f"at {sheet.locate(sheet.numbers[at])}. The lines govern."
            )
            context.warn("summary", message)
