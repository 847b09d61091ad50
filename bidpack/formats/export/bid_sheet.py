"""A workbook of the lots, which a bidder fills in and `bidpack.read` takes back."""

import io
from collections.abc import Sequence
from typing import Any, NamedTuple

from bidpack.formats import bid_sheet_layout as layout
from bidpack.formats.export.cells import Cell, Count, money_format, write_cell
from bidpack.formats.table.currency import code_of
from bidpack.formats.table.sheet import column_letters
from bidpack.model.bid import Direction, Item
from bidpack.model.currency import minor_places
from bidpack.model.quantity import default_step

_MAX_WIDTH = 60
_DISCOUNT_ROWS = 4
_SHADED = {"bg_color": "#FFF8E1", "border": 1, "border_color": "#D9D9D9"}
_HELP = (
    "Fill in the shaded cells, save the workbook, and send it back.",
    "Unit price: for one unit of that lot. Leave it empty not to bid.",
    "Min quantity and Lot capacity: the fewest and the most units that the price holds for. "
    "Leave them empty for any number.",
    "Another price for all the units of a larger volume: copy the lot's row, and give each row its own "
    "Min quantity.",
    "A package: copy the rows of its lots to the end, give them one Bid id, and a unit price each. "
    "It is won whole or not at all.",
    f"The sheet '{layout.TERMS_SHEET}' is for what holds over all your bids. If you leave it empty, any "
    "terms that you sent before stay.",
)
_HELP_FOR_SUPPLIERS = (
    "A lower price for further units only, such as the first 100 at 10 and the rest at 7: copy the lot's "
    f"row, give it the price 7 and the Min quantity 100, and choose '{layout.FURTHER_UNITS}'.",
    "Fixed charge: paid once if that row wins, as for delivery. A package has it on its first row. "
    "No discount is taken off a charge.",
)


class _Column(NamedTuple):
    header: str
    cells: Sequence[Cell] | None = None
    """None for one to fill in."""


def bid_sheet(
    items: Sequence[Item],
    direction: Direction,
    bidder: str = "",
    currency: str = "",
    criteria: Sequence[str] = (),
) -> bytes:
    """It holds no baseline or tag, and reserves only in a sale. Bidders are asked for the `criteria`."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        writer = _Writer(workbook, direction, len(items), currency)
        totals = writer.write_bids(_lot_columns(items, bidder), criteria, items)
        writer.write_terms(totals)
        lines = [*_HELP, *_HELP_FOR_SUPPLIERS] if direction == "buy" else list(_HELP)
        if criteria:
            lines.append(f"Every row with a price needs a number under: {', '.join(criteria)}.")
        guide = workbook.add_worksheet("How to bid")
        guide.set_column(0, 0, 100, workbook.add_format({"text_wrap": True}))
        for row, line in enumerate(lines):
            write_cell(guide, row, 0, line)
    return content.getvalue()


def _lot_columns(items: Sequence[Item], bidder: str) -> list[_Column]:
    """Those before the price. One that would be empty is left out."""
    details = [dict(item.details) for item in items]
    headings = dict.fromkeys(heading for own in details for heading in own)
    has_steps = any(item.step != default_step(item.quantity) for item in items)
    optional = [
        _Column("Description", [item.description or None for item in items]),
        *(_Column(heading, [own.get(heading) for own in details]) for heading in headings),
        _Column(layout.QUANTITY, [Count(item.quantity) for item in items]),
        _Column(layout.UNIT, [item.unit or None for item in items]),
        _Column(layout.STEP, [Count(item.step) if has_steps else None for item in items]),
    ]
    return [
        _Column(layout.BIDDER, [bidder] * len(items) if bidder else None),
        _Column(layout.LOT, [item.id for item in items]),
        *(column for column in optional if column.header == layout.QUANTITY or any(column.cells or ())),
    ]


class _Totals(NamedTuple):
    """Formulas over the sheet of bids."""

    offered: str
    charges: str
    has_added_rows: str


class _Writer:
    def __init__(self, workbook: Any, direction: Direction, lots: int, currency: str) -> None:
        self._workbook, self._is_purchase, self._lots, self._currency = (
            workbook,
            direction == "buy",
            lots,
            currency,
        )
        places = minor_places(code_of(currency))
        self._money = workbook.add_format({"num_format": money_format(2 if places is None else places)})
        self._shaded, self._bold = workbook.add_format(_SHADED), workbook.add_format({"bold": True})

    def write_bids(self, columns: list[_Column], criteria: Sequence[str], items: Sequence[Item]) -> _Totals:
        price = len(columns)
        quantity = max(at for at, column in enumerate(columns) if column.header == layout.QUANTITY)
        to_fill_in = [f"{layout.PRICE} ({self._currency})" if self._currency else layout.PRICE]
        to_fill_in += [layout.LEAST, layout.MOST, layout.BID_ID]
        if self._is_purchase:
            to_fill_in += [layout.CHARGE, layout.APPLIES_TO]
        columns = [*columns, *map(_Column, (*to_fill_in, *criteria))]
        total = len(columns)
        columns.append(_Column(layout.TOTAL, []))
        if not self._is_purchase and any(item.reserve for item in items):
            columns.append(_Column(layout.RESERVE, [item.reserve or None for item in items]))

        sheet = self._workbook.add_worksheet(layout.BIDS_SHEET)
        sheet.freeze_panes(1, 2)
        for at, (header, cells) in enumerate(columns):
            write_cell(sheet, 0, at, header, self._bold)
            for row in range(self._lots if cells is None else len(cells)):
                if cells is None:
                    sheet.write_blank(row + 1, at, None, self._shaded)
                else:
                    write_cell(sheet, row + 1, at, cells[row])
            longest = max(len(str(cell)) for cell in (header, *(cells or ())))
            sheet.set_column(at, at, min(max(longest + 4, 14), _MAX_WIDTH))
        if self._is_purchase:
            choices = {"validate": "list", "source": [layout.ALL_UNITS, layout.FURTHER_UNITS]}
            sheet.data_validation(1, price + 5, 10 * self._lots + 100, price + 5, choices)
            sheet.set_column(price + 5, price + 5, len(layout.FURTHER_UNITS) + 2)

        rate, units, most, charge, totals = map(
            column_letters, (price, quantity, price + 2, price + 4, total)
        )
        for row in range(2, self._lots + 2):
            amount = f"{rate}{row}*MIN({units}{row},{most}{row})"
            if self._is_purchase:
                amount += f"+N({charge}{row})"
            sheet.write_formula(row - 1, total, f'=IF(ISNUMBER({rate}{row}),{amount},"")', self._money, "")
        bids = layout.BIDS_SHEET
        return _Totals(
            offered=f"SUM({bids}!{totals}:{totals})",
            charges=f"SUM({bids}!{charge}:{charge})" if self._is_purchase else "0",
            has_added_rows=f"COUNTA({bids}!B:B)>{self._lots + 1}",
        )

    def write_terms(self, totals: _Totals) -> None:
        sheet = self._workbook.add_worksheet(layout.TERMS_SHEET)
        sheet.write_row(0, 0, layout.TERMS_HEADERS, self._bold)
        sheet.set_column(0, 0, len(layout.SUM_ROW) + 4)
        sheet.set_column(1, 2, 16)
        terms = [layout.CAPACITY_TERM]
        if self._is_purchase:
            terms += [layout.CHARGE_TERM, *[layout.DISCOUNT_TERM] * _DISCOUNT_ROWS]
        for row, term in enumerate(terms, 1):
            sheet.write_string(row, 0, term)
            for column in (1, 2) if term == layout.DISCOUNT_TERM else (1,):
                sheet.write_blank(row, column, None, self._shaded)

        amount = totals.offered
        if self._is_purchase:
            spend, last = f"({totals.offered}-{totals.charges})", len(terms) + 1
            # A percentage may be typed as 2 or as 2%.
            shares = f"C4:C{last}/(1+99*(C4:C{last}>=1))"
            amount += f"+N(B3)-{spend}*SUMPRODUCT(MAX((B4:B{last}<={spend})*{shares}))"
        # Price breaks and packages are alternatives, which a sum of the rows would count twice.
        formula = (
            f'=IF({totals.has_added_rows},"With added rows, your page shows it before you send.",{amount})'
        )
        sheet.write_string(len(terms) + 2, 0, layout.SUM_ROW, self._bold)
        sheet.write_formula(len(terms) + 2, 1, formula, self._money, 0)
