"""Which sheet of a workbook holds the bids, and which the reserves."""

import re
from functools import partial

from bidpack.formats.context import Context
from bidpack.formats.source import refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.header import (
    USUAL_NAMES,
    bids_score,
    find_header,
    folded,
    names_in,
    reserves_score,
)
from bidpack.formats.table.sheet import Sheet
from bidpack.model.errors import quoted, suggestion

_RESERVES_TITLE = re.compile(r"reserv|minimum|floor|mindest", re.IGNORECASE)
_MAX_LISTED_SHEETS = 10


def choose_sheets(
    sheets: list[Sheet], context: Context, *, want_reserves: bool
) -> tuple[Sheet, Sheet | None]:
    """The sheet of bids and that of reserves. The reading names every sheet that is not used."""
    options = context.options
    bids = _by_name(sheets, options.sheet, "sheet") if options.sheet else None
    others = [sheet for sheet in sheets if sheet is not bids and sheet.rows]
    may_hold_reserves = [sheet for sheet in others if _holds_reserves(sheet)] if len(sheets) > 1 else []
    if options.reserves_sheet not in (None, "none") and want_reserves:
        may_hold_reserves = [_by_name(sheets, options.reserves_sheet or "", "reserves_sheet")]
    others = [sheet for sheet in others if all(sheet is not other for other in may_hold_reserves)]
    bids = bids or _bids_sheet(others, context)
    wanted = may_hold_reserves if want_reserves and options.reserves_sheet != "none" else []
    reserves = _only(wanted, "reserves", "reserves_sheet") if wanted else None
    unused = [sheet for sheet in sheets if sheet.rows and sheet is not bids and sheet is not reserves]
    if unused:
        context.note(f"Sheets not read: {_listed(unused)}.")
    return bids, reserves


def reserves_sheet(sheets: list[Sheet], context: Context) -> Sheet:
    """The sheet to use of a workbook that was given for its reserves."""
    if context.options.reserves_sheet not in (None, "none"):
        return _by_name(sheets, context.options.reserves_sheet or "", "reserves_sheet")
    filled = [sheet for sheet in sheets if sheet.rows]
    return _only(list(filter(_holds_reserves, filled)) or filled, "reserves", "reserves_sheet")


def _bids_sheet(sheets: list[Sheet], context: Context) -> Sheet:
    headers = [(sheet, _header(sheet, context)) for sheet in sheets]
    priced = [(sheet, names) for sheet, names in headers if not names.isdisjoint(USUAL_NAMES["price"])]
    if context.options.price_column or not priced:
        priced = [(sheet, names) for sheet, names in headers if names] or headers[:1]
    # A summary or a catalogue has prices too, but no bidders; a hidden sheet is not what its author sees.
    with_bidders = [sheet for sheet, names in priced if not names.isdisjoint(words.BIDDER)]
    likely = with_bidders or [sheet for sheet, _ in priced]
    chosen = _only([sheet for sheet in likely if not sheet.hidden] or likely, "bids", "sheet")
    if passed_over := [sheet for sheet, _ in priced if sheet is not chosen]:
        message = (
            f"Bids were read from sheet {quoted(chosen.name)} alone, but {_listed(passed_over)} "
            "has prices too."
        )
        context.warn("other_sheet", f"{message} The option `sheet` picks one.")
    return chosen


def _header(sheet: Sheet, context: Context) -> set[str]:
    position = find_header(sheet, partial(bids_score, options=context.options))
    return set() if position is None else names_in(sheet.rows[position])


def _holds_reserves(sheet: Sheet) -> bool:
    position = find_header(sheet, reserves_score)
    names = set() if position is None else names_in(sheet.rows[position])
    if not names.isdisjoint(set(words.BIDDER) - {"name"}):
        return False
    return bool(_RESERVES_TITLE.search(sheet.name or "")) or not names.isdisjoint(words.RESERVE)


def _only(sheets: list[Sheet], what: str, option: str) -> Sheet:
    if not sheets:
        raise refusal(f"the workbook has no sheet of {what}")
    if len(sheets) > 1:
        raise refusal(
            f"several sheets could hold the {what}: {_listed(sheets)}; name one with the option `{option}`"
        )
    return sheets[0]


def _by_name(sheets: list[Sheet], name: str, option: str) -> Sheet:
    names = [sheet.name or "" for sheet in sheets]
    for keys in (list(map(folded, names)), [str(number + 1) for number in range(len(names))]):
        if folded(name) in keys:
            return sheets[keys.index(folded(name))]
    raise refusal(
        f"there is no sheet {quoted(name)} among {_listed(sheets)}{suggestion(name, names)}", option
    )


def _listed(sheets: list[Sheet]) -> str:
    more = len(sheets) - _MAX_LISTED_SHEETS
    return ", ".join(quoted(sheet.name) for sheet in sheets[:_MAX_LISTED_SHEETS]) + (
        f" and {more} more" * (more > 0)
    )
