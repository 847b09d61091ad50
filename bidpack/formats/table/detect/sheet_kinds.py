"""Which sheets hold bids, and which hold lots, bidders' terms or rules."""

import re
from dataclasses import dataclass, field
from functools import partial

from bidpack.formats.context import Context
from bidpack.formats.source import question, refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.answers import key_for
from bidpack.formats.table.detect import hints
from bidpack.formats.table.detect.outline import Outline, is_blank_form, outline_of
from bidpack.formats.table.header import (
    MAX_TITLE_ROWS,
    bids_score,
    find_header,
    names_in,
    roles_in,
    terms_score,
)
from bidpack.formats.table.header_names import header_name
from bidpack.formats.table.lots import LotSheet, LotsKind
from bidpack.formats.table.roles import LOT_ROLES, ROLE_OF
from bidpack.formats.table.rules import holds_rules
from bidpack.formats.table.sheet import Sheet
from bidpack.formats.table.terms import SHEET_ROLES
from bidpack.formats.table.vocabulary import folded, name_key
from bidpack.model.errors import Choice, quoted, suggestion

_RESERVES_TITLE = re.compile(r"reserv|minimum|floor|mindest", re.IGNORECASE)
_LOTS_TITLE = frozenset((*words.ITEM_LIST, *words.TRADE_LIST, *words.VOLUME, "requirements", "catalogue"))
_BIDDERS = frozenset(words.BIDDER) - {"name"}
_TERMS = frozenset(name for names in (*SHEET_ROLES.values(), words.TAGS) for name in names)
_MAX_LISTED_SHEETS = 10
_MAX_OFFERED_SHEETS = 30
_SAMPLE_ROWS = 300


@dataclass
class SortedSheets:
    bids: list[Sheet] = field(default_factory=list)
    lots: list[LotSheet] = field(default_factory=list)
    terms: list[Sheet] = field(default_factory=list)
    rules: list[Sheet] = field(default_factory=list)
    unread: list[Sheet] = field(default_factory=list)
    has_incumbents: bool = False
    outlines: dict[int, Outline] = field(default_factory=dict)


def sort_sheets(
    sheets: list[Sheet], context: Context, title: str, *, needs_bids: bool, want_reserves: bool
) -> SortedSheets:
    """The sheets of one file, whose name is `title`. One of several files need have no bids."""
    options = context.options
    if needs_bids and len(sheets) == 1 and sheets[0].name is None:
        return SortedSheets(sheets)
    is_workbook = any(sheet.name is not None for sheet in sheets)
    is_named = is_workbook and options.sheet and not _wants_all(sheets, context)
    bids = (
        [_by_name(sheets, options.sheet or "", "sheet")]
        if is_named and (needs_bids or len(sheets) > 1)
        else []
    )
    rest = _without(kept_sheets(sheets, context), bids)
    found = SortedSheets(rules=[sheet for sheet in rest if len(sheets) > needs_bids and holds_rules(sheet)])
    rest = _without(rest, found.rules)
    reserves = [
        sheet for sheet in rest if _holds_reserves(sheet, alone=len(sheets) == 1) and len(sheets) > needs_bids
    ]
    if options.reserves_sheet not in (None, "none") and want_reserves and is_workbook:
        reserves = [_by_name(sheets, options.reserves_sheet or "", "reserves_sheet")]
    others = _without(rest, reserves)
    # A file called `lots.csv` is no supplier's, though it may list what the lots cost so far.
    is_list = (
        len(sheets) == 1 and words.plain(title) in _LOTS_TITLE and _names(sheets[0]).isdisjoint(_BIDDERS)
    )
    tabs = found.outlines = _outlines(kept_sheets(sheets, context), context)
    others = _without_copies(others, tabs, context)
    grids = [sheet for sheet in rest if id(sheet) in tabs]
    if not is_list:
        candidates = (
            bids or _priced_sheets(others, context) or _grids(grids, title, is_alone=len(sheets) == 1)
        )
        found.bids = _chosen(candidates, tabs, context)
    if needs_bids and not found.bids:
        found.bids = [
            _only([sheet for sheet in others if _bid_names(sheet, context)] or others[:1], "bids", "sheet")
        ]
    with_reserves = want_reserves and options.reserves_sheet != "none"
    reserves = _without(reserves, found.bids)
    if with_reserves and reserves:
        _only(reserves, "reserves", "reserves_sheet")
    others = _without(others, found.bids)
    lots = [s for s in others if _holds_lots(s, title) and not (id(s) in tabs and tabs[id(s)].has_extensions)]
    lots = (
        [sheet for sheet in lots if _is_titled_lots(sheet, title)]
        or [sheet for sheet in lots if not sheet.hidden]
        or lots
    )
    found.lots = [LotSheet(sheet, _lots_kind(sheet), with_reserves=with_reserves) for sheet in reserves]
    found.lots += [LotSheet(sheet, "lots", with_reserves=with_reserves) for sheet in lots]
    found.terms = [sheet for sheet in _without(others, lots) if holds_terms(sheet)]
    found.unread = _without(
        [sheet for sheet in sheets if sheet.rows], [*found.bids, *found.rules, *reserves, *lots, *found.terms]
    )
    return found


def as_list_of_lots(sheets: list[Sheet], context: Context) -> SortedSheets | None:
    """None if a sheet may hold bids, or none lists lots."""
    options, kept = context.options, kept_sheets(sheets, context)
    rules = [sheet for sheet in kept if len(kept) > 1 and holds_rules(sheet)]
    terms = [
        s for s in _without(kept, rules) if len(kept) > 1 and holds_terms(s) and not _has_prices(s, context)
    ]
    rest = _without(kept, rules + terms)
    if options.layout or options.price_column or any(_may_hold_bids(sheet, context) for sheet in rest):
        return None
    if not any(_has_lots_header(sheet) for sheet in rest):
        return None
    lots = lots_sheet(rest, context, "items")
    reserves = [sheet for sheet in _without(rest, [lots]) if _holds_reserves(sheet, alone=False)]
    return SortedSheets(
        lots=[LotSheet(lots, "items", is_given=True), *(LotSheet(s, _lots_kind(s)) for s in reserves)],
        terms=terms,
        rules=rules,
        unread=_without(rest, [lots, *reserves]),
        has_incumbents=_has_prices(lots, context) and not _names(lots).isdisjoint(words.SUPPLIER),
    )


def _has_lots_header(sheet: Sheet) -> bool:
    return bool(_names(sheet)) or any("items" in roles_in(row) for row in sheet.rows[:MAX_TITLE_ROWS])


def _may_hold_bids(sheet: Sheet, context: Context) -> bool:
    """In a purchase, prices that are nobody's, or the incumbents', say what the lots have cost so far."""
    position = find_header(sheet, partial(bids_score, options=context.options))
    header = sheet.rows[position] if position is not None else []
    bidders = [cell for cell in header if header_name(cell) in _BIDDERS and not hints.has(hints.SO_FAR, cell)]
    if outline := outline_of(sheet, context):
        return outline.has_extensions or not outline.bidders or not _is_titled_lots(sheet, "")
    prices = [cell for cell in header if header_name(cell) in words.ANY_PRICE]
    if not prices or not _has_prices(sheet, context) or (not bidders and is_blank_form(sheet, context)):
        return False
    if bidders or _names(sheet).isdisjoint(words.ANY_ITEMS + words.ORIGIN + words.DESCRIPTION):
        return True
    if context.options.direction:
        return context.options.direction == "sell" and not set(map(header_name, prices)) & set(
            words.UNIT_PRICE
        )
    return _names(sheet).isdisjoint((*words.SUPPLIER, *words.UNIT_PRICE, *words.QUOTE, "cost"))


def is_plainly_without_bids(found: SortedSheets, title: str) -> bool:
    """Whether no sheet, and no column that is not understood, could hold them."""
    if not (found.lots or found.terms or found.rules) or any(_names(sheet) for sheet in found.unread):
        return False
    known = {*ROLE_OF, *words.REMARK, *words.UNIT, *words.ORIGIN, *words.DESTINATION, ""}
    return all(_is_titled_lots(lots.sheet, title) or _names(lots.sheet) <= known for lots in found.lots)


def kept_sheets(sheets: list[Sheet], context: Context) -> list[Sheet]:
    """Those with content that `ignore_sheets` does not name."""
    asked = context.options.ignore_sheets or ""
    ignored = {name_key(name) for name in (asked, *asked.split(","))} - {""}
    return [sheet for sheet in sheets if sheet.rows and name_key(sheet.name or "") not in ignored]


def lots_sheet(sheets: list[Sheet], context: Context, what: str) -> Sheet:
    """The sheet to use of a file that was given for its `reserves` or its `items`."""
    if len(sheets) == 1:
        return sheets[0]
    if what == "reserves" and context.options.reserves_sheet not in (None, "none"):
        return _by_name(sheets, context.options.reserves_sheet or "", "reserves_sheet")
    filled = kept_sheets(sheets, context)
    likely = [
        s for s in filled if _holds_reserves(s, alone=False) or (what == "items" and _holds_lots(s, ""))
    ]
    return _only(likely or filled, what, "reserves_sheet" if what == "reserves" else "ignore_sheets")


def warn_of_prices(unread: list[Sheet], bids: list[Sheet], context: Context) -> None:
    if context.options.sheet not in (None, "all") or not bids:
        return
    if passed_over := [
        s
        for s in kept_sheets(unread, context)
        if not _is_summary(s, context)
        and not is_blank_form(s, context)
        and (_has_prices(s, context) or outline_of(s, context))
        and not _holds_reserves(s, alone=False)
    ]:
        message = (
            f"Bids were read from sheet {quoted(bids[0].name)} alone, but {listed(passed_over)} has prices "
            "too."
        )
        context.warn("other_sheet", f"{message} To read another sheet, name it in the option `sheet`.")


def _without(sheets: list[Sheet], taken: list[Sheet]) -> list[Sheet]:
    return [sheet for sheet in sheets if all(sheet is not other for other in taken)]


def _wants_all(sheets: list[Sheet], context: Context) -> bool:
    return context.options.sheet == "all" and all(folded(sheet.name or "") != "all" for sheet in sheets)


def _priced_sheets(sheets: list[Sheet], context: Context) -> list[Sheet]:
    priced = [sheet for sheet in sheets if _has_prices(sheet, context)]
    if _wants_all(sheets, context):
        return [sheet for sheet in priced if not sheet.hidden and not _is_titled_lots(sheet, "")]
    # A summary or a catalogue has prices too, but no bidders; a hidden sheet is not what its author sees.
    likely = [sheet for sheet in priced if not _bid_names(sheet, context).isdisjoint(words.BIDDER)] or priced
    likely = [sheet for sheet in likely if not sheet.hidden] or likely
    return likely


def _has_prices(sheet: Sheet, context: Context) -> bool:
    names = _bid_names(sheet, context)
    if asked := context.options.price_column:
        return any(folded(asked) in map(folded, row) for row in sheet.rows[:_SAMPLE_ROWS]) or (
            bool(names) and len(asked) < 3
        )
    # On a list of lots, a weight is no price.
    return not (names - {"weight"} if _holds_lots(sheet, "") else names).isdisjoint(words.ANY_PRICE)


def _outlines(sheets: list[Sheet], context: Context) -> dict[int, Outline]:
    """Of the grids, by the identity of each sheet."""
    outlines = {id(sheet): outline for sheet in sheets if (outline := outline_of(sheet, context))}
    lines = {outline.lines for outline in outlines.values() if outline.has_extensions}
    for sheet in sheets if lines else ():
        # The last page of a wide tab may have a single bidder.
        if id(sheet) not in outlines and (outline := outline_of(sheet, context, is_among_tabs=True)):
            outlines |= {id(sheet): outline} if outline.lines in lines else {}
    return outlines


def _without_copies(sheets: list[Sheet], tabs: dict[int, Outline], context: Context) -> list[Sheet]:
    """Beside a bid tab, the summary, the bid form and the estimate only repeat what it says."""
    if not any(outline.bidders or outline.has_extensions for outline in tabs.values()):
        return sheets
    has_bidders = any(outline.bidders for outline in tabs.values())
    has_quantities = any(outline.has_quantities for outline in tabs.values())
    has_extensions = any(outline.has_extensions for outline in tabs.values())

    def is_copy(sheet: Sheet) -> bool:
        if outline := tabs.get(id(sheet)):
            return has_bidders and outline.has_extensions and not outline.bidders
        if _is_summary(sheet, context) or not has_quantities:
            return _is_summary(sheet, context)
        is_nobodys = _has_prices(sheet, context) and _bid_names(sheet, context).isdisjoint(_BIDDERS)
        return (has_extensions and is_nobodys) or is_blank_form(sheet, context)

    return [sheet for sheet in sheets if not is_copy(sheet)]


def _grids(grids: list[Sheet], title: str, *, is_alone: bool) -> list[Sheet]:
    return [sheet for sheet in grids if not _is_titled_lots(sheet, title)] or ([] if is_alone else grids)


def _is_summary(sheet: Sheet, context: Context) -> bool:
    """It has a row for each bidder, with its totals, and names no lots."""
    position = find_header(sheet, partial(bids_score, options=context.options))
    cells = list(filter(None, sheet.rows[position])) if position is not None else []
    roles = [ROLE_OF.get(header_name(cell)) for cell in cells]
    totals = [
        cell
        for cell, role in zip(cells, roles, strict=True)
        if role == "price" or words.TOTAL_WORD.search(cell)
    ]
    return (
        "bidder" in roles
        and bool(totals)
        and "items" not in roles
        and len(cells) - len(totals) <= 3
        and not holds_terms(sheet)
        and not any(
            words.mark(cell) and not cell.isdigit() for row in sheet.rows[:_SAMPLE_ROWS] for cell in row
        )
    )


def _chosen(candidates: list[Sheet], tabs: dict[int, Outline], context: Context) -> list[Sheet]:
    """Tabs with the same lines and different bidders are one tab that was too wide for a page."""
    if len(candidates) < 2 or _wants_all(candidates, context):
        return candidates
    outlines = [tabs[id(sheet)] for sheet in candidates if id(sheet) in tabs]
    bidders = [name for outline in outlines for name in outline.bidders]
    has_same_lines = len({outline.lines for outline in outlines}) == 1
    if len(outlines) == len(candidates) and has_same_lines and len(set(bidders)) == len(bidders):
        return candidates
    required = [
        sheet for sheet in candidates if not hints.has(hints.OPTIONAL, sheet.name or "")
    ] or candidates
    optional = _without(candidates, required)
    alone = [Choice(f"Only {quoted(s.name)}", {"sheet": s.name or ""}) for s in required + optional]
    together = [Choice("All of them together", {"sheet": "all"})]
    if optional and len(required) > 1:
        left_out = ",".join(key_for(sheet.name or "") for sheet in optional)
        together.insert(
            0, Choice(f"{listed(required)} together", {"sheet": "all", "ignore_sheets": left_out})
        )
    are_schedules = len(outlines) == len(candidates) and not has_same_lines
    alone = alone[:_MAX_OFFERED_SHEETS]
    choices = together + alone if are_schedules and len(required) > 1 else alone + together
    if are_schedules and outlines[0].has_extensions and not context.options.award:
        # The likeliest answer to the next question comes with this one.
        choices.insert(
            0, Choice(f"{choices[0].label}, as one contract", choices[0].options | {"award": "whole"})
        )
    message = (
        f"several sheets could hold the bids: {listed(candidates)}; name one with the option `sheet`, or set "
        "it to 'all' to read them together"
    )
    raise question(message, candidates[0].prefix.rstrip(", "), choices)


def _bid_names(sheet: Sheet, context: Context) -> set[str]:
    position = find_header(sheet, partial(bids_score, options=context.options))
    return set() if position is None else names_in(sheet.rows[position])


def _names(sheet: Sheet) -> set[str]:
    position = find_header(sheet, terms_score)
    return set() if position is None else names_in(sheet.rows[position])


def _holds_reserves(sheet: Sheet, *, alone: bool) -> bool:
    names = _names(sheet)
    if not names.isdisjoint(_BIDDERS) or (alone and not names.isdisjoint(words.ANY_PRICE)):
        return False
    has_reserves = not names.isdisjoint(
        set(words.RESERVE) - {"min"} if not names.isdisjoint(words.UNIT_PRICE) else words.RESERVE
    )
    return has_reserves or bool(_RESERVES_TITLE.search(sheet.name or ""))


def holds_only_reserves(sheet: Sheet) -> bool:
    roles = set(map(ROLE_OF.get, _names(sheet)))
    return "reserve" in roles and roles.isdisjoint(("quantity", "stock"))


def _lots_kind(sheet: Sheet) -> LotsKind:
    return "lots" if not _names(sheet).isdisjoint(words.RESERVE) else "reserves"


def _is_titled_lots(sheet: Sheet, title: str) -> bool:
    return words.plain(sheet.name or "") in _LOTS_TITLE or words.plain(title) in _LOTS_TITLE


def _holds_lots(sheet: Sheet, title: str) -> bool:
    names = _names(sheet) or names_in(sheet.rows[0])
    has_key = not names.isdisjoint((*words.ANY_ITEMS, *words.ORIGIN, "id", "name"))
    has_terms = any(ROLE_OF.get(name) in (*LOT_ROLES, "quantity") for name in names)
    if _is_titled_lots(sheet, title):
        # There, a column of suppliers is of those who hold the lots now.
        return (has_key or has_terms) and (names.isdisjoint(_BIDDERS) or names.isdisjoint(words.ANY_PRICE))
    return has_key and has_terms and names.isdisjoint(_BIDDERS)


def holds_terms(sheet: Sheet) -> bool:
    names = _names(sheet)
    return not (names.isdisjoint(words.BIDDER) or names.isdisjoint(_TERMS)) and names.isdisjoint(
        words.ANY_ITEMS
    )


def _only(sheets: list[Sheet], what: str, option: str) -> Sheet:
    if not sheets:
        raise refusal(f"the workbook has no sheet of {what}")
    if len(sheets) > 1:
        choose = "name all but one in" if option == "ignore_sheets" else "name one with"
        message = f"several sheets could hold the {what}: {listed(sheets)}; {choose} the option `{option}`"
        names = [sheet.name or "" for sheet in sheets[:_MAX_OFFERED_SHEETS]]
        if option == "ignore_sheets":
            values = [",".join(key_for(other) for other in names if other != name) for name in names]
        else:
            values = names
        choices = [Choice(quoted(name), {option: value}) for name, value in zip(names, values, strict=True)]
        raise question(message, sheets[0].prefix.rstrip(", "), choices)
    return sheets[0]


def _by_name(sheets: list[Sheet], name: str, option: str) -> Sheet:
    names = [sheet.name or "" for sheet in sheets]
    for keys in (list(map(folded, names)), [str(number + 1) for number in range(len(names))]):
        if folded(name) in keys:
            return sheets[keys.index(folded(name))]
    raise refusal(f"there is no sheet {quoted(name)} among {listed(sheets)}{suggestion(name, names)}", option)


def listed(sheets: list[Sheet]) -> str:
    more = len(sheets) - _MAX_LISTED_SHEETS
    names = ", ".join(quoted(sheet.name) for sheet in sheets[:_MAX_LISTED_SHEETS])
    return f"{names} and {more} more" if more > 0 else names
