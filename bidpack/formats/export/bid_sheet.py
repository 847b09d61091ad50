"""A workbook of the lots, which a bidder fills in and `bidpack.read` takes back."""

import io
from collections.abc import Sequence
from typing import Any

from bidpack.formats.export.xlsx import write_amount, write_text
from bidpack.model.bid import Direction, Item

_MAX_WIDTH = 60
_HEADERS = ("Bidder", "Lot", "Quantity", "Unit price", "Min quantity", "Lot capacity", "Bid id")
_TO_FILL_IN = range(3, len(_HEADERS))
_HELP = (
    "Fill in the shaded cells of the sheet 'Bids', save it, and send it back.",
    "Unit price: for one unit of that lot. Leave it empty not to bid.",
    "Min quantity and Lot capacity: the fewest and the most units that the price holds for. "
    "Leave them empty for any number.",
    "Other prices for larger volumes: copy the lot's row, and give each row its own Min quantity.",
    "A package: copy the rows of its lots to the end, give them one Bid id, and a unit price each. "
    "It is won whole or not at all.",
)


def bid_sheet(items: Sequence[Item], direction: Direction, bidder: str = "", currency: str = "") -> bytes:
    """It holds no baseline or tag, and reserves only in a sale."""
    import xlsxwriter

    headers = [f"{name} ({currency})" if currency and name == "Unit price" else name for name in _HEADERS]
    has_reserves = direction == "sell" and any(item.reserve for item in items)
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet("Bids")
        sheet.freeze_panes(1, 2)
        header_row = [*headers, "Reserve"] if has_reserves else headers
        sheet.write_row(0, 0, header_row, workbook.add_format({"bold": True}))
        shaded = workbook.add_format({"bg_color": "#FFF8E1", "border": 1, "border_color": "#D9D9D9"})
        for row, item in enumerate(items, 1):
            if bidder:
                write_text(sheet, row, 0, bidder)
            else:
                sheet.write_blank(row, 0, None, shaded)
            write_text(sheet, row, 1, item.id)
            sheet.write_number(row, 2, item.quantity)
            for column in _TO_FILL_IN:
                sheet.write_blank(row, column, None, shaded)
            if has_reserves and item.reserve:
                write_amount(sheet, row, len(headers), item.reserve)
        _fit(sheet, 0, [bidder])
        _fit(sheet, 1, [item.id for item in items])
        sheet.set_column(2, len(headers), 16)
        guide = workbook.add_worksheet("How to bid")
        guide.set_column(0, 0, 100, workbook.add_format({"text_wrap": True}))
        guide.write_column(0, 0, _HELP)
    return content.getvalue()


def _fit(sheet: Any, column: int, cells: Sequence[str]) -> None:
    sheet.set_column(column, column, min(max(map(len, cells), default=0) + 12, _MAX_WIDTH))
