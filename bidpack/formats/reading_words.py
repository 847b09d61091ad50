"""How a file was read, in plain words."""

from bidpack.formats.wording import counted
from bidpack.model.file_reading import Reading

_FORMATS = {
    "laugoh": "Lau-Goh",
    "orlib": "OR-Library",
    "xlsx": "xlsx",
    "xls": "xls",
    "xlsb": "xlsb",
    "ods": "ods",
}
_LAYOUTS = {"list": "one bid a row", "long": "one item a row", "matrix": "one column an item"}
_GRIDS = {"bid_tab": "one column a bidder", "price_grid": "one column a bundle"}


def how_read(reading: Reading) -> list[str]:
    """One sentence for each thing that was decided in reading."""
    traits = [
        "a purchase" if reading.direction == "buy" else None,
        counted(len(reading.files), "file") if reading.files else None,
        reading.compression,
        reading.encoding if reading.encoding != "utf-8" else None,
        reading.sheet and f"sheet {reading.sheet!r}",
        _GRIDS[reading.grid] if reading.grid else reading.layout and _LAYOUTS[reading.layout],
        "a bid sheet" if reading.is_bid_sheet else None,
        "prices a unit" if reading.price_is == "per_unit" else None,
        reading.delimiter and f"cells split at {reading.delimiter!r}",
        reading.item_separator and f"items split at {reading.item_separator!r}",
        "decimal commas" if reading.decimal_mark == "," else None,
        reading.currency and f"prices in {reading.currency}",
    ]
    details = ", ".join(filter(None, traits))
    sentences = [
        f"Read as {_FORMATS.get(reading.format, reading.format.upper())}{details and f' ({details})'}: "
        f"{counted(reading.bids, 'bid')} from {counted(reading.bidders, 'bidder')} "
        f"on {counted(reading.items, 'item')}."
    ]
    if reading.columns:
        used = (f"{part} from {header!r}" for part, header in reading.columns.items())
        sentences.append(f"Columns: {', '.join(used)}.")
    if reading.shown_columns:
        sentences.append(f"Columns that bidders see: {', '.join(map(repr, reading.shown_columns))}.")
    if reading.ignored_columns:
        sentences.append(f"Columns not used: {', '.join(map(repr, reading.ignored_columns))}.")
    sentences += [f"Skipped {row.location}: {row.reason}." for row in reading.skipped_rows]
    if more := reading.skipped_row_count - len(reading.skipped_rows):
        sentences.append(f"Skipped {counted(more, 'more row')}.")
    return sentences + reading.notes
