"""From any sources to an auction."""

from collections.abc import Callable, Sequence
from typing import Any

from bidpack.formats.assembly import assemble
from bidpack.formats.context import Context
from bidpack.formats.files import File, open_bids, open_second_file
from bidpack.formats.options import parse_read_options
from bidpack.formats.source import (
    Source,
    check_count,
    each_source,
    name_of,
    refusal,
    too_large,
)
from bidpack.model.auction import Auction
from bidpack.model.builder import AuctionBuilder
from bidpack.model.errors import MAX_PROBLEMS, InputError, quoted
from bidpack.model.file_reading import Reading
from bidpack.model.fitting import OpenTerms
from bidpack.model.gc_pause import collector_paused
from bidpack.model.limits import DEFAULT_LIMITS, Limits
from bidpack.model.sheet_plan import SheetPlan

MAX_FILES = 1000
_MAX_PLANS = 12


def read(
    source: Source | Sequence[Source],
    format: str | None = None,
    *,
    limits: Limits = DEFAULT_LIMITS,
    reserves: Source | None = None,
    items: Source | None = None,
    rules: Source | None = None,
    more_bids_to_come: bool = False,
    open_terms: OpenTerms | None = None,
    may_be_lots: bool = False,
    is_one_bidders: bool = False,
    on_plans: Callable[[list[SheetPlan]], object] | None = None,
    **read_options: Any,
) -> Auction:
    """The auction in a file or a list of files, each given as a path, as bytes or as a binary stream.

    The format is recognised from the content unless `format` names it. `reserves`, `items` and `rules` are
    second files; `read_options` are the fields of ReadOptions. The auction's `reading` says how the files
    were understood. With `more_bids_to_come`, terms and rules may name bidders who have no bid yet.
    `open_terms` is for the service: the lots and criteria of the open auction that the bids are sent to.
    So are `may_be_lots`, for a spreadsheet that may list only lots, and `is_one_bidders`, for a bidder's own.
    `on_plans` is given the plan of each sheet of bids. Raises InputError with every fault, up to 100, or
    with a question and its `choices`.
    """
    options = parse_read_options({"format": format, **read_options})
    context = Context(options, limits, more_bids_to_come, open_terms, may_be_lots, is_one_bidders)
    given = {"reserves": reserves, "items": items, "rules": rules}
    try:
        with collector_paused():
            auction = _auction(each_source(source), given, context)
    except InputError as error:
        error.choices, error.plans = list(map(context.options.completed, error.choices)), _plans(context)
        raise
    else:
        if on_plans:
            on_plans(_plans(context))
    finally:
        # They refer back to the context, and would keep every cell alive until the next collection.
        context.previews.clear()
    auction.warnings = [*auction.warnings, *context.warnings]
    auction.reading = _reading(auction, context)
    return auction


def _auction(sources: list[Source], given: dict[str, Source | None], context: Context) -> Auction:
    files = _open_all(sources, context)
    second = {kind: open_second_file(file, kind, context) for kind, file in given.items() if file is not None}
    builder = assemble(files, second, context)
    del files, second
    builder.language = context.options.language or builder.language
    builder.cover = context.options.cover or builder.cover
    builder.more_bids_to_come, builder.open_terms = context.more_bids_to_come, context.open_terms
    builder.zero_prices = context.options.zero_prices or builder.zero_prices
    _rename(builder, context.options.name)
    return Auction.from_builder(builder)


def _plans(context: Context) -> list[SheetPlan]:
    return [preview() for preview in context.previews[:_MAX_PLANS]]


def _open_all(sources: list[Source], context: Context) -> list[File]:
    if len(sources) == 1:
        return [open_bids(sources[0], context)]
    if not sources:
        raise refusal("no file was given")
    check_count(len(sources), MAX_FILES, "files")
    files, seen, room = [], set(), context.limits.max_bytes
    for number, source in enumerate(sources, 1):
        name = name_of(source)
        prefix = f"file {quoted(name) if name else number}, "
        files.append(file := open_bids(source, context.for_another(prefix), prefix))
        context.reading.files.append(name or f"file {number}")
        for sheet in file.sheets:
            sheet.file = context.reading.files[-1]
        if (name, file.digest) in seen:
            raise refusal(f"{prefix[:-2]} is given twice, so its bids would count twice", "file")
        seen.add((name, file.digest))
        if (room := room - file.size) < 0:
            raise too_large(context.limits, "all the files, once unpacked,")
    return files


def _rename(builder: AuctionBuilder, name: str | None) -> None:
    if name and len(name) > builder.limits.max_id_length:
        builder.fault("name", f"the name is longer than {builder.limits.max_id_length} characters, the limit")
    builder.name = name or builder.name


def _reading(auction: Auction, context: Context) -> Reading:
    """One account of all the files. Its format, layout and columns are those of the first with bids."""
    own, others = context.reading, [reading for _, reading in context.others]
    first = own if own.format else next((reading for reading in others if reading.layout), others[0])
    notes = [
        f"{prefix[:1].upper()}{prefix[1:-2]}: {note}" if prefix else note
        for prefix, reading in context.others
        for note in reading.notes
    ]
    readings = [own, *others]
    return first.model_copy(
        update={
            "bids": len(auction.bids),
            "items": len(auction.items),
            "bidders": len({bid.bidder for bid in auction.bids}),
            "direction": "buy" if auction.direction == "buy" else None,
            "files": own.files,
            "currency": context.currency.name,
            "ignored_columns": list(
                dict.fromkeys(name for reading in readings for name in reading.ignored_columns)
            ),
            "shown_columns": own.shown_columns,
            "skipped_row_count": sum(reading.skipped_row_count for reading in readings),
            "skipped_rows": [row for reading in readings for row in reading.skipped_rows][:MAX_PROBLEMS],
            "notes": [*own.notes, *notes][:MAX_PROBLEMS],
        }
    )
