"""Making the plan of a sheet of bids. Each step needs what the one before found in all sheets."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import chain

from bidpack.formats.context import Context
from bidpack.formats.source import refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.answers import take_asked_columns, take_asked_rows
from bidpack.formats.table.currency import currency_in
from bidpack.formats.table.detect import grid, grid_prices, layout, matrix, totals
from bidpack.formats.table.detect.arithmetic import assign_by_arithmetic
from bidpack.formats.table.detect.bundles import Expectation, split_bundles
from bidpack.formats.table.detect.columns import (
    assign_bid_roles,
    assign_roles,
    assign_unit_column,
    missing_column,
)
from bidpack.formats.table.detect.grid_rows import sort_grid_rows
from bidpack.formats.table.detect.heading import find_heading
from bidpack.formats.table.detect.rows import Sifter, find_headings
from bidpack.formats.table.detect.sections import leave_out_optional, names_for_repeats, section_names
from bidpack.formats.table.detect.spare_columns import SpareColumns
from bidpack.formats.table.lots import Lots
from bidpack.formats.table.plan import Plan
from bidpack.formats.table.preview import preview
from bidpack.formats.table.price_basis import Basis, basis_of
from bidpack.formats.table.roles import BIDDER_ROLES, COLUMN_OPTIONS, CROSS_ROLES, TEXT_ROLES, UNIT_ROLES
from bidpack.formats.table.sheet import Number, Sheet, Unusable
from bidpack.formats.table.table import SAMPLE_ROWS, Heading, Table
from bidpack.formats.table.values import amounts_of
from bidpack.model.file_reading import Layout
from bidpack.model.sheet_plan import SheetPlan

_ANY_ROW = ("line", "ignore", "header", "bidders", "section", "optional", "total")


def open_table(sheet: Sheet, context: Context, *, is_among_tabs: bool = False) -> Table:
    """The table of bids in a sheet, with the roles that options give to its columns."""
    table = Table(sheet, find_heading(sheet, context, is_among_tabs=is_among_tabs), context)
    take_asked_columns(table, COLUMN_OPTIONS)
    return table


class Detector:
    """Creating it finds the bids' own columns. `bidder` makes the bids if no column names one."""

    def __init__(self, sheet: Sheet, context: Context, bidder: str | None, *, is_among_tabs: bool) -> None:
        self._sheet, self._context, self.bidder = sheet, context, bidder
        self._lines: list[int] | None = None
        self._plan: Plan | None = None
        context.previews.append(self._preview)
        table = self.table = open_table(sheet, context, is_among_tabs=is_among_tabs)
        self._listing: list[int] = []
        if kind := grid.grid_layout(table):
            shown = grid.assign_grid_columns(table, kind)
            assign_bid_roles(table)
        else:
            shown = self._find_list_columns()
        self.price_header = grid_prices.price_header(table) if kind else table.header("price")
        in_header = basis_of(self.price_header)
        self.basis = Basis(context.options.price_is or shown.kind or in_header.kind, in_header.unit)
        self.is_named_by_file = bidder is not None and "bidder" not in table.parts and not kind
        self.declared = [str(table.headers[column]) for column in table.having("mark")]
        # Names that were put together here, and so are neither lists nor shorthand.
        self.whole_names: set[str] = set()
        self._bundles: list[Sequence[str]] = []
        self._layout: Layout = "matrix"
        self._marked: dict[int, dict[str, int]] = {}
        self._has_totals = False

    def _find_list_columns(self) -> Basis:
        table = self.table
        assign_bid_roles(table)
        shown = assign_by_arithmetic(table)
        if "price" not in table.parts:
            raise missing_column(table, "price")
        self._listing = layout.list_columns(table, may_lack_bidders=self.bidder is not None)
        if not self._listing:
            matrix.assign_item_columns(table)
        table.fill_merged({column for part, column in table.parts.items() if part not in ("price", "mark")})
        return shown

    def _preview(self) -> SheetPlan:
        if not hasattr(self, "table"):
            return preview(Table(self._sheet, Heading(), self._context), {}, has_rows=False)
        roles = self._plan.columns if self._plan else self.table.roles
        return preview(self.table, roles, has_rows=self._lines is not None)

    @property
    def lines(self) -> list[int]:
        return self._lines or []

    @property
    def _named(self) -> Sequence[int]:
        """The rows that name lots, or in a price grid the columns."""
        return self.table.having("offers") if self.table.grid == "price_grid" else self.lines

    def some_item_cells(self) -> set[str]:
        headed = (
            [owner.name for owner in self.table.owners.values()] if self.table.grid == "price_grid" else []
        )
        return {*self.table.cells("items")[:SAMPLE_ROWS], *self.declared, *headed} - {""}

    def find_rows(self, lots: Lots, carried: dict[str, Decimal]) -> None:
        """Tell the lines from the other rows, and split their bundles. `carried`: earlier sheets' sums."""
        table = self.table
        self._assign_terms(lots)
        take_asked_rows(table)
        for row, (role, _, _) in table.row_roles.items():
            if role not in (*_ANY_ROW, *CROSS_ROLES[table.grid]):
                message = f"in this layout a row cannot have the role {role!r}; change it in `row_roles`"
                raise refusal(message, table.locate(row))
        if table.grid:
            self._find_grid_rows(lots, carried)
        else:
            self._find_list_rows(lots)
        totals.check_extensions(table, self.lines)
        if table.grid != "price_grid" and not self.declared:
            repeats = names_for_repeats(
                table, self.lines, self._bundles, is_purchase=lots.is_purchase, has_totals=self._has_totals
            )
            for row, name in repeats.items():
                self._bundles[row] = (name,)
            self.whole_names.update(repeats.values())

    def _assign_terms(self, lots: Lots) -> None:
        table, is_rate = self.table, self.basis.kind == "per_unit"
        assign_unit_column(table, self.basis.unit if is_rate else "")
        roles = UNIT_ROLES | lots.roles(table, self.basis)
        if lots.is_purchase:
            roles["capacity"] += roles.pop("stock")
        # Beside a rate, a bare `Minimum` may be an order as well as a price.
        if lots.is_purchase or is_rate:
            roles["reserve"] = tuple(name for name in roles["reserve"] if name != "min")
        if "bidder" in table.parts or self.bidder or table.grid:
            # Beside a bid, a discount may be for that row alone, and a buyer's budget for that lot.
            doubtful = ("discount", "budget") if lots.is_purchase else ("discount",)
            roles |= {role: names for role, names in BIDDER_ROLES.items() if role not in doubtful}
        if table.grid == "price_grid":
            roles = {role: names for role, names in roles.items() if role not in CROSS_ROLES["price_grid"]}
        if known := table.context.open_terms:
            own = {words.name_key(criterion.name): "criterion" for criterion in known.criteria}
            own |= {"fixed charge": "charge"} if lots.is_purchase and "bidder" not in table.parts else {}
            for column in [column for column in table.free if words.name_key(table.own_label(column)) in own]:
                table.give(column, own[words.name_key(table.own_label(column))])
        assign_roles(table, roles | TEXT_ROLES | {"currency": words.CURRENCY_COLUMN})
        if currency_in(table.header("min_order")) and "min_spend" not in table.parts:
            table.give(table.parts["min_order"], "min_spend")
        if is_rate and not table.grid and "extension" not in table.parts and "quantity" in table.parts:
            for column in [c for c in table.free if table.names[c] in words.ANY_PRICE][:1]:
                if basis_of(table.headers[column]).kind == "total" and table.holds_amounts(column):
                    table.give(column, "extension")
        if not table.grid:
            table.fill_merged({table.parts[role] for role in roles if role in table.parts})

    def _find_grid_rows(self, lots: Lots, carried: dict[str, Decimal]) -> None:
        table = self.table
        self._lines = sort_grid_rows(table, lots)
        if table.grid == "price_grid":
            totals.check_grid_totals(table, self._lines)
            self._has_totals = "total" in table.parts
            names = [
                table.owners[c].name if table.roles.get(c) == "offers" else "" for c in range(table.width)
            ]
            expected = Expectation(lists=True, is_plural=True, lots=lots.known)
            self._bundles = split_bundles(names, table.locate_header, table.context, expected)
            return
        self._lines = leave_out_optional(table, self._lines, is_purchase=lots.is_purchase)
        shows_rates = totals.check_tab_totals(table, carried)
        self._has_totals = any(own.role == "total" for own in table.row_roles.values())
        if shows_rates is not None and self.basis.kind is None:
            self.basis = Basis("per_unit" if shows_rates else "total")
        names, descriptions = [""] * len(table.rows), table.cells("description")
        for row, name in zip(self._lines, table.texts("items", self._lines), strict=True):
            names[row] = (
                words.one_line(name or descriptions[row])
                if table.name("items") not in words.SEVERAL_ITEMS
                else name
            )
            if not names[row]:
                table.fault(
                    row, "items", "the row has prices but no items; name it, or delete it if it is a total"
                )
        self._lines = [row for row in self._lines if names[row]]
        if "unit" in table.parts or "extension" in table.parts or table.is_added("items"):
            # In a bill of quantities, a line with a quantity of its own is one lot, even with a comma.
            counts = table.cells("quantity")
            self.whole_names = {
                names[r]
                for r in self._lines
                if "+" not in names[r] and (counts[r] or table.is_added("items"))
            }
        self._bundles = self._split(names, [table.parts["items"]], lots)

    def _find_list_rows(self, lots: Lots) -> None:
        table = self.table
        odd: dict[int, list[int]] = {}
        if self._listing:
            cells = list(chain.from_iterable(table.columns[column] for column in self._listing))
            if table.is_added("items"):
                self.whole_names = set(cells) - {""}
            self._bundles = self._split(cells, self._listing, lots)
            find_headings(table)
        else:
            marks, odd = matrix.read_marks(table)
            self._bundles = list(marks)
        sifter = Sifter(table, amounts_of(table, "price"), self._bundles, odd)
        sifter.sift()
        self._has_totals = totals.find_list_totals(table, self._bundles)
        sifter.warn_of_labels()
        self._lines = [row for row in range(len(table.rows)) if row not in table.row_roles]
        self._marked = {
            row: matrix.units_asked(table, row, odd[row]) for row in odd if row not in table.row_roles
        }
        if self._listing:
            self._lines = leave_out_optional(table, self._lines, is_purchase=lots.is_purchase)
            self._layout = layout.list_or_long(table, self._lines, self._bundles, self.basis)
            self._check_item_cells()

    def _split(self, cells: Sequence[str], columns: list[int], lots: Lots) -> list[Sequence[str]]:
        table, height = self.table, len(self.table.rows)
        lists = layout.expects_lists(table)
        bundles = split_bundles(
            cells,
            lambda at: table.locate(at % height, columns[at // height]),
            table.context,
            Expectation(
                lists, lists and table.name("items") in words.SEVERAL_ITEMS, lots.known | self.whole_names
            ),
        )
        if len(columns) == 1:
            return bundles
        return [tuple(chain.from_iterable(bundles[row::height])) for row in range(height)]

    def _check_item_cells(self) -> None:
        """A spreadsheet turns `1-2` into a date, and `1,2` or `101,102` into one number."""
        table = self.table
        if table.sheet.name is None:
            return
        may_be_list = layout.expects_lists(table) and table.context.options.item_separator != "none"
        for column in self._listing:
            if set(map(type, table.columns[column])) == {str}:
                continue
            for row in self.lines:
                cell = table.columns[column][row]
                is_number = isinstance(cell, Number) and ("." in cell or (cell.grouped and len(cell) > 3))
                if isinstance(cell, Unusable):
                    table.fault(row, column, f"the cell {cell.cause}")
                elif may_be_list and is_number:
                    message = (
                        f"the number {cell} may be a list of items that the spreadsheet took for one number; "
                        "format the column as text and type it again, or set the option `item_separator` to "
                        "'none'"
                    )
                    table.fault(row, column, message)

    def item_names(self) -> dict[str, None]:
        """All that the lines use, in order."""
        return dict.fromkeys(
            self.declared or chain.from_iterable(map(self._bundles.__getitem__, self._named))
        )

    def locate_item(self, name: str) -> str | None:
        if name in self.declared:
            return self.table.locate_header(self.table.headers.index(name))
        if (at := next((at for at in self._named if name in self._bundles[at]), None)) is None:
            return None
        return (
            self.table.locate_header(at)
            if self.table.grid == "price_grid"
            else self.table.locate(at, "items")
        )

    def tells_apart(self, name: str, other: str) -> bool:
        """Whether two names that look alike are plainly two items, as are `a` and `A`, or two in one bid."""
        return (
            len(name) == len(other) == 1
            or bool(self.declared)
            or not self._bids_on[name].isdisjoint(self._bids_on[other])
        )

    @cached_property
    def _bids_on(self) -> dict[str, set[int]]:
        places = defaultdict(set)
        for at in self._named:
            for name in self._bundles[at]:
                places[name].add(at)
        return places

    def highest_prices(self) -> dict[str, Decimal]:
        """For each name, of the bids on it alone."""
        table, highest = self.table, dict[str, Decimal]()
        for column in table.having("offers" if table.grid else "price"):
            for row in self.lines:
                bundle = self._bundles[column if table.grid == "price_grid" else row]
                if len(bundle) == 1 and (price := table.figures(column)[row]) is not None:
                    highest[bundle[0]] = max(price, highest.get(bundle[0], price))
        return highest

    def expand(self, meanings: Mapping[str, Sequence[str]]) -> None:
        """Put other items in the place of some names, as of shorthand."""

        def expanded(names: Sequence[str]) -> Sequence[str]:
            if meanings.keys().isdisjoint(names):
                return names
            return tuple(dict.fromkeys(chain.from_iterable(meanings.get(name, (name,)) for name in names)))

        self._bundles, self.declared = list(map(expanded, self._bundles)), list(expanded(self.declared))

    def plan(self, lots: Lots) -> Plan:
        """The last step."""
        table = self.table
        if self._quantity_says_nothing(lots):
            table.take_back(table.parts["quantity"])
        counts_lots = self._counts_lots(lots)
        has_units = any(quantity != 1 for quantity in lots.quantities.values()) or "stock" in table.parts
        has_units = has_units or any(own.role == "quantity" for own in table.row_roles.values())
        spare = SpareColumns(
            table, self.lines, self._bundles, is_purchase=lots.is_purchase, has_units=has_units
        )
        has_sizes = "size" in table.parts or bool(lots.sizes)
        # A rate that names its unit is asked about later, if nothing counts that unit.
        is_bare_rate = self.basis == Basis("per_unit") and not table.context.options.price_is
        spare.check(has_rates=is_bare_rate and not has_sizes)
        self._plan = Plan(
            layout=self._layout,
            grid=table.grid,
            columns=dict(sorted((dict.fromkeys(table.free, "ignore") | table.roles).items())),
            parts=dict(table.parts),
            owners=dict(table.owners),
            lines=tuple(self.lines),
            other_rows=dict(table.row_roles),
            bundles=self._bundles,
            sections=section_names(table, self.lines),
            declared=tuple(self.declared),
            marked_units=self._marked,
            bidder=self.bidder if self.is_named_by_file else None,
            price_header=self.price_header,
            basis=self.basis,
            counts_lots=counts_lots,
            has_totals=self._has_totals,
        )
        return self._plan

    def _counts_lots(self, lots: Lots) -> bool:
        """Whether the quantity is the lot's, not the bid's."""
        table, name = self.table, self.table.name("quantity")
        if "stock" in table.parts or lots.lists_quantities:
            return False
        if lots.is_purchase or table.is_asked("quantity") or table.grid:
            return True
        return name not in words.QUANTITY and (self.basis.kind == "per_unit" or name in words.VOLUME)

    def _quantity_says_nothing(self, lots: Lots) -> bool:
        table, bundles, cells = self.table, self._bundles, self.table.cells("quantity")
        if (
            "quantity" not in table.parts
            or "stock" in table.parts
            or lots.lists_quantities
            or self._counts_lots(lots)
        ):
            return False
        is_idle = all(
            cells[row] in ("", "1", str(len(bundles[row]))) or words.mark(cells[row]) for row in self.lines
        )
        # Tonnes or seats that are the same in every bid on a lot only describe it.
        offers = {(tuple(bundles[row]), cells[row]) for row in self.lines}
        describes = table.name("quantity") not in words.QUANTITY and len(offers) == len(dict(offers))
        return describes or (is_idle and self.basis.kind != "per_unit")
