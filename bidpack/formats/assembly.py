"""Making one auction of the sheets and documents in some files."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import NamedTuple

from bidpack.formats.batch import BatchBuilder
from bidpack.formats.context import Context, at_line
from bidpack.formats.files import File
from bidpack.formats.options import named_numbers
from bidpack.formats.source import refusal
from bidpack.formats.table.detect.detector import Detector
from bidpack.formats.table.detect.direction import Sign, decide_direction, signs_in_bids, signs_in_terms
from bidpack.formats.table.detect.sheet_kinds import (
    SortedSheets,
    as_list_of_lots,
    holds_only_reserves,
    holds_terms,
    is_plainly_without_bids,
    kept_sheets,
    listed,
    lots_sheet,
    sort_sheets,
    warn_of_prices,
)
from bidpack.formats.table.extract.lines import Lines
from bidpack.formats.table.header import MAX_TITLE_ROWS
from bidpack.formats.table.lots import Lots, LotSheet
from bidpack.formats.table.names import review_bidders, review_items
from bidpack.formats.table.price_basis import Basis
from bidpack.formats.table.roles import BIDDER_ROLES, COLUMN_OPTIONS
from bidpack.formats.table.rules import holds_rules, read_rules
from bidpack.formats.table.sheet import Sheet
from bidpack.formats.table.steps import read_bid_sheets
from bidpack.formats.table.terms import BidderTermsCollector
from bidpack.formats.table.vocabulary import folded, name_key
from bidpack.model.bid import Direction
from bidpack.model.builder import AuctionBuilder, ForeignPlace
from bidpack.model.errors import quoted, suggestion

_OPTION = ForeignPlace(lambda *_: "criteria", None)
_RULES_TITLE = re.compile(r"rule|constraint|regel|r[eè]gl|regol", re.IGNORECASE)


class _Bids(NamedTuple):
    """The bids of one sheet or document, the name that tells it apart, and its one bidder if any."""

    builder: AuctionBuilder
    label: str
    bidder: str | None


def assemble(files: list[File], second: Mapping[str, File], context: Context) -> AuctionBuilder:
    """`second` has the files that were given as `reserves`, `items` or `rules`."""
    _collect_headers([*files, *second.values()], context)
    only_lots = None
    if context.may_be_lots and len(files) == 1 and "items" not in second:
        only_lots = as_list_of_lots(files[0].sheets, context)
    found = [(file, only_lots or _sort(file, files, second)) for file in files]
    found += [(file, _sort_second(file, kind)) for kind, file in second.items()]
    sheets = [
        Detector(
            sheet,
            _context_of(file, sheet, kinds),
            _bidder(file, sheet, files, kinds),
            is_among_tabs=id(sheet) in kinds.outlines and kinds.outlines[id(sheet)].has_extensions,
        )
        for file, kinds in found
        for sheet in kinds.bids
    ]
    documents = [file for file in files if file.document]
    if not (sheets or documents or only_lots):
        raise refusal(
            "none of the files has bids; give the bids a header row, with names such as items and price"
        )
    if only_lots:
        direction = context.options.direction or ("buy" if only_lots.has_incumbents else "sell")
    else:
        direction = _direction(sheets, documents, found, context)
    has_rules = "rules" in second or any(kinds.rules for _, kinds in found) or bool(documents or only_lots)
    lots = Lots(context, is_purchase=direction == "buy", details=direction == "buy" or has_rules)
    lots.has_no_sheet_of_bids = not sheets
    lots.divides_all = not (sheets or any(file.document and file.document.bids for file in documents))
    terms = BidderTermsCollector()
    if len(sheets) + len(documents) > 1:
        _check_bidders(sheets)
    _read_lots(lots, sheets, found)

    unread = [sheet for file, kinds in found for sheet in kept_sheets(kinds.unread, file.context)]
    planned = read_bid_sheets(sheets, lots, terms, unread, context, has_own_terms=bool(documents))

    builder = _merged(planned, documents, context)
    builder.direction = direction
    for file in second.values():
        if file.document:
            builder.absorb(file.document)
    if not sheets and lots.is_complete and not builder.items_declared:
        for name in (name for name in builder.item_names if name not in lots.known):
            builder.fault(
                "items file",
                f"item {quoted(name)} has a bid, but is not in the list of lots"
                f"{suggestion(name, lots.known)}",
            )
    if sheets:
        review_items(context, builder.item_names, is_matrix=bool(sheets[0].declared))
        has_terms = has_rules or any(kinds.terms for _, kinds in found)
        _review_spellings(planned, builder, context, has_terms=has_terms)
    lots.add_to(builder)
    bidding = {bid.bidder for bid in builder.bids} if any(kinds.terms for _, kinds in found) else set()
    for file, kinds in found:
        kinds.unread += [
            s
            for s in kinds.terms
            if not terms.read(s, file.context, bidding, details=has_rules or direction == "buy")
        ]
        for rules in kinds.rules:
            builder.absorb(read_rules(rules, file.context))
        _account_for_unread(file, kinds, is_purchase=direction == "buy")
    terms.add_to(builder, has_units=any(lots.units(name) > 1 for name in lots.quantities))
    _add_criteria(
        builder, [*terms.criteria, *(name for lines in planned for name in lines.criteria)], context
    )
    _warn_of_unused_answers(context)
    return builder


def _add_criteria(builder: AuctionBuilder, names: list[str], context: Context) -> None:
    weights = named_numbers(context.options.criteria)
    for name in (name for name in weights if name not in names):
        raise refusal(f"no column or row of the sheets is headed {quoted(name)}", "criteria")
    known = {criterion.name for criterion in builder.criteria}
    for name in dict.fromkeys(names) if context.open_terms is None else ():
        if name not in known:
            builder.add_criterion(_OPTION, {"name": name, "weight": weights.get(name)})


def _warn_of_unused_answers(context: Context) -> None:
    """Saved answers may name a row that the next file lacks, so this is no fault."""
    options = context.options
    for option in ("column_roles", "row_roles", "ignore_bidders"):
        for entry in filter(None, map(str.strip, (getattr(options, option) or "").split(","))):
            if (
                context.used_answers.isdisjoint((entry, name_key(entry), name_key(getattr(options, option))))
                and entry != "none"
            ):
                context.warn(
                    "unused_answer",
                    f"Nothing in the sheets matches {quoted(entry)} in the option `{option}`.",
                )


def _collect_headers(files: list[File], context: Context) -> None:
    sheets = [sheet for file in files for sheet in file.sheets]
    options = context.options
    if len(sheets) > 1 and any(
        getattr(options, name) for name in (*COLUMN_OPTIONS.values(), "ignore_columns")
    ):
        context.headers.update(
            folded(cell) for sheet in sheets for row in sheet.rows[:MAX_TITLE_ROWS] for cell in row
        )
    names = [sheet.name or "" for sheet in sheets]
    if (asked := options.ignore_sheets) and name_key(asked) not in map(name_key, names):
        for name in (name for name in asked.split(",") if name_key(name) not in map(name_key, names)):
            raise refusal(
                f"there is no sheet {quoted(name.strip())}{suggestion(name, names)}", "ignore_sheets"
            )


def _sort(file: File, files: list[File], second: Mapping[str, File]) -> SortedSheets:
    if file.document:
        return SortedSheets()
    kinds = sort_sheets(
        file.sheets,
        file.context,
        file.title if len(files) > 1 else "",
        needs_bids=len(files) == 1,
        want_reserves="reserves" not in second,
    )
    if not kinds.bids and not is_plainly_without_bids(kinds, file.title):
        # A supplier's file must not be passed over. Reading it for bids names what it lacks.
        kinds = sort_sheets(file.sheets, file.context, "", needs_bids=True, want_reserves=False)
    if "items" in second:
        replaced = [
            source for source in kinds.lots if source.kind == "lots" and not holds_only_reserves(source.sheet)
        ]
        kinds.lots = [source for source in kinds.lots if all(source is not other for other in replaced)]
        kinds.unread += [source.sheet for source in replaced]
    return kinds


def _sort_second(file: File, kind: str) -> SortedSheets:
    if file.document:
        return SortedSheets()
    if kind != "rules":
        sheet = lots_sheet(file.sheets, file.context, kind)
        return SortedSheets(lots=[LotSheet(sheet, "items" if kind == "items" else "reserves", is_given=True)])
    sheets = kept_sheets(file.sheets, file.context)
    rules = list(filter(holds_rules, sheets))
    terms = [sheet for sheet in sheets if holds_terms(sheet) and not holds_rules(sheet)]
    return SortedSheets(rules=rules or ([] if terms else (sheets or file.sheets)[:1]), terms=terms)


def _context_of(file: File, sheet: Sheet, kinds: SortedSheets) -> Context:
    """A file's reading is that of its first sheet of bids."""
    context = file.context if sheet is kinds.bids[0] else file.context.for_another(file.prefix)
    context.reading.sheet = sheet.name
    return context


def _bidder(file: File, sheet: Sheet, files: list[File], kinds: SortedSheets) -> str | None:
    if len(kinds.bids) > 1 and len(files) == 1:
        return sheet.name
    return file.title if len(files) > 1 else None


def _direction(
    sheets: list[Detector], documents: list[File], found: list[tuple[File, SortedSheets]], context: Context
) -> Direction:
    if not sheets and len(documents) == 1 and documents[0].document:
        return context.options.direction or documents[0].document.direction
    return decide_direction(_signs(sheets, documents, found), context)


def _signs(
    sheets: list[Detector], documents: list[File], found: list[tuple[File, SortedSheets]]
) -> Iterator[Sign]:
    for file in documents:
        if file.document and (file.document.direction == "buy" or file.document.bids):
            yield Sign(
                file.document.direction,
                f"{quoted(file.name)} gives the direction '{file.document.direction}'",
                file.prefix.rstrip(", "),
            )
    has_lots = bool(documents) or any(kinds.lots for _, kinds in found)
    for sheet in sheets:
        yield from signs_in_bids(sheet, has_lots=has_lots)
    for _, kinds in found:
        yield from chain.from_iterable(
            signs_in_terms(source.sheet, of_bidders=False) for source in kinds.lots
        )
        yield from chain.from_iterable(signs_in_terms(sheet, of_bidders=True) for sheet in kinds.terms)


def _read_lots(lots: Lots, sheets: list[Detector], found: list[tuple[File, SortedSheets]]) -> None:
    bases = [sheet.basis for sheet in sheets if sheet.basis.kind == "per_unit"]
    bid_on = set().union(*(sheet.some_item_cells() for sheet in sheets))
    for file, kinds in found:
        if file.document and file.document.items_declared and (sheets or file.prefix):
            lots.adopt(file.document.item_quantities, is_complete=True)
        for source in kinds.lots:
            if not lots.read(source, file.context, bases[0] if bases else Basis(), bid_on):
                kinds.unread.append(source.sheet)


def _merged(sheets: list[Lines], documents: list[File], context: Context) -> AuctionBuilder:
    parts = [_Bids(file.document, file.title, file.title) for file in documents if file.document]
    parts += [_Bids(sheet.table.builder, sheet.label, None) for sheet in sheets]
    if len(parts) == 1:
        return parts[0].builder
    builder = BatchBuilder(at_line, context.limits)
    given = Counter(
        bid.id
        for part in parts
        for at, bid in enumerate(part.builder.bids)
        if at not in part.builder.without_id
    )
    has_own_ids = any(part.builder.without_id for part in parts) or max(given.values(), default=0) > 1
    if given and has_own_ids:
        context.note(
            "Each file or sheet numbers its bids separately, so its name was put in front of its bid ids."
        )
    for number, part in enumerate(parts, 1):
        has_no_bidders = len(part.builder.without_bidder) == len(part.builder.bids)
        is_distinct = part.label and sum(other.label == part.label for other in parts) == 1
        prefix = ""
        if has_own_ids:
            prefix = f"{part.label if is_distinct else number}/"
        builder.absorb(part.builder, prefix, (has_no_bidders and part.bidder) or None)
    languages = {
        part.builder.language
        for part in parts[: len(documents)]
        if part.builder.bids or part.builder.language == "xor"
    }
    if len(languages) > 1 and not context.options.language:
        raise refusal(
            "the files disagree on whether a bidder may win several bids; set the option `language` to 'or' "
            "if it may, or to 'xor' if it may win only one"
        )
    for document, _, _ in reversed(parts[: len(documents)]):
        builder.name, builder.language = document.name or builder.name, max(languages, default="or")
        builder.cover = min(builder.cover, document.cover)
        builder.options = document.options if document.options.given() else builder.options
    return builder


def _review_spellings(
    sheets: list[Lines], builder: AuctionBuilder, context: Context, *, has_terms: bool
) -> None:
    roles = {role for sheet in sheets for role in sheet.table.parts}
    if "bidder" not in roles:
        return
    is_exclusive = (context.options.language or builder.language) == "xor" or "xor_groups" in roles
    review_bidders(
        context,
        {bid.bidder for bid in builder.bids},
        lambda name: next(filter(None, (sheet.locate_bidder(name) for sheet in sheets)), ""),
        are_limited=has_terms or is_exclusive or not roles.isdisjoint(BIDDER_ROLES),
    )


def _check_bidders(sheets: list[Detector]) -> None:
    seen = set()
    for sheet in (sheet for sheet in sheets if sheet.is_named_by_file):
        if not sheet.bidder or (sheet.bidder, sheet.table.sheet.name) in seen:
            cause = "another file has the same name" if sheet.bidder else "the file has no name"
            message = (
                f"no column names the bidder, and {cause}; name each file after its bidder, or add a column "
                "headed 'Bidder'"
            )
            raise refusal(message, sheet.table.locate_header())
        seen.add((sheet.bidder, sheet.table.sheet.name))


def _account_for_unread(file: File, kinds: SortedSheets, *, is_purchase: bool) -> None:
    if not kinds.unread:
        return
    context = file.context
    if is_purchase:
        for sheet in kept_sheets(kinds.unread, context):
            if _RULES_TITLE.search(sheet.name or ""):
                message = (
                    "the sheet seems to hold rules, but has no columns headed limit, min and max; add those "
                    "columns, or name the sheet in the option `ignore_sheets`"
                )
                raise refusal(message, sheet.describe())
    if kinds.unread[0].name is None:
        context.warn("other_sheet", f"Nothing in {kinds.unread[0].describe()} was used.")
        return
    warn_of_prices(kinds.unread, kinds.bids, context)
    context.note(
        f"Sheets not read: {listed([s for s in file.sheets if any(s is other for other in kinds.unread)])}."
    )
