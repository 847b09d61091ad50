"""Columns that are no part of a bid. Leaving one out must never change the auction unnoticed."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from bidpack.formats.source import question
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.answers import column_choices, roles_choice, row_choices, row_keys
from bidpack.formats.table.detect import hints
from bidpack.formats.table.detect.columns import holds_labels, holds_numbers
from bidpack.formats.table.plan import Bundles
from bidpack.formats.table.roles import BIDDER_ROLES, ROLE_OF
from bidpack.formats.table.table import Table
from bidpack.model.errors import Choice, quoted

_HARMLESS = frozenset(words.REMARK + words.BIDDER + words.ID + words.UNIT)
_OUT = re.compile(rf"{hints.OUT.pattern}|excluded")
_BEFORE_COMMA = re.compile(r"\D*[0-9]+")
_AFTER_COMMA = re.compile(r"[0-9]{1,3}(\.[0-9]+)?(\s*\D{1,3})?")


class SpareColumns:
    """Of a sheet of bids. `rows` are its lines; `has_units` is whether any lot has several units."""

    def __init__(
        self, table: Table, rows: list[int], bundles: Bundles, *, is_purchase: bool, has_units: bool
    ) -> None:
        self._table, self._rows, self._bundles = table, rows, bundles
        self._is_purchase, self._has_units = is_purchase, has_units or "quantity" in table.parts

    def check(self, *, has_rates: bool) -> None:
        table = self._table
        if table.sheet.delimiter == "," and not table.grid:
            _check_split_prices(table, self._rows, self._bundles)
        if not table.grid and "items" in table.parts:
            self._check_what_tells_apart()
        if table.grid == "price_grid":
            self._check_repeated_bidders()
        seen = set()
        for column in table.free:
            name, cells = table.names[column], table.columns[column]
            filled = [row for row in self._rows if cells[row]]
            if table.sheet.delimiter and 0 < table.header_width <= column:
                _refuse_surplus(table, column, filled)
            elif not filled or name in _HARMLESS or self._counts_items(column, filled):
                continue
            elif table.own_label(column) not in seen:
                seen.add(table.own_label(column))
                self._check_status(column, filled)
                self._account_for(column, filled, has_rates)

    def _check_repeated_bidders(self) -> None:
        """Several rows of a price grid for one bidder may be the lines of a list."""
        table = self._table
        bidders = [table.cells("bidder")[row] for row in self._rows]
        for column in (c for c in table.free[:100] if _may_name_lots(table, c)):
            if len(set(zip(bidders, map(table.columns[column].__getitem__, self._rows), strict=True))) > len(
                set(bidders)
            ):
                as_list = roles_choice("It names the lots, and each row is a bid", table, {column: "items"})
                choices = [as_list._replace(options=as_list.options | {"layout": "list"})]
                raise unknown_column(table, column, choices + column_choices(table, [column], ["ignore"]))

    def _counts_items(self, column: int, rows: list[int]) -> bool:
        name, cells = self._table.names[column], self._table.columns[column]
        is_count = name in words.ITEM_COUNT or not {"quantity", "qty", "units"}.isdisjoint(name.split())
        return (
            is_count
            and not self._table.grid
            and all(cells[r] in ("1", str(len(self._bundles[r]))) for r in rows)
        )

    def _check_status(self, column: int, rows: list[int]) -> None:
        table, name, cells = self._table, self._table.names[column], self._table.columns[column]
        # The mark that means "out" under a header such as `Withdrawn` or `Valid`.
        is_good = name in ("valid", "active", "compliant", "responsive")
        mark = True if _OUT.fullmatch(name) else False if is_good else "no mark"
        marks = {cell for cell in set(cells) if words.mark(cell) is mark or _OUT.fullmatch(hints.spelt(cell))}
        if out := [row for row in rows if cells[row] in marks]:
            keys = row_keys(table, out, [cells[row] for row in out])
            choices = [
                row_choices(keys, ["ignore"])[0]._replace(label="Leave out the rows that are marked so"),
                column_choices(table, [column], ["ignore"])[0]._replace(label="Every row takes part"),
            ]
            message = (
                f"{quoted(cells[out[0]])} suggests that this bid should not take part; delete the row, or "
                f"name {quoted(table.label(column))} in the option `ignore_columns` to let it take part"
            )
            raise question(message, table.locate(out[0], column), choices[len(keys) > 1000 :])

    def _account_for(self, column: int, filled: list[int], has_rates: bool) -> None:
        """Any number may be a charge in a purchase, and a quantity where lots have several units."""
        table, header = self._table, self._table.own_label(column)
        is_unknown = (
            ROLE_OF.get(table.names[column], "price") == "price" and table.names[column] not in words.STATUS
        )
        harmless = hints.DESCRIPTIVE if self._is_purchase else hints.IDENTIFYING
        is_number = table.holds_amounts(column) and not hints.has(harmless, header)
        is_open = is_unknown and is_number and any(cell.strip("0.,") for cell in table.sample(column))
        is_constant = len(filled) > 5 and len({table.columns[column][row] for row in filled}) == 1
        if (not header and holds_labels(table, column)) or (
            is_constant and self._is_purchase and self._has_units
        ):
            is_open = False
        is_of_lot = table.grid == "bid_tab" and column not in table.owners
        if is_open and not table.grid and self._is_purchase:
            is_of_lot = self._is_the_same_for(column, filled, [tuple(self._bundles[row]) for row in filled])
        lacks_units = has_rates and not self._has_units
        if self._is_purchase:
            is_open = is_open and (not is_of_lot or lacks_units)
        else:
            is_open = is_open and (lacks_units or (self._has_units and "quantity" not in table.parts))
        if not (is_open or is_weighty(table, column, is_purchase=self._is_purchase)):
            warn_of_unused(table, column)
            return
        alike = [c for c in table.free if c == column or (c in table.owners and table.own_label(c) == header)]
        raise unknown_column(table, column, self._choices(alike, filled, is_of_lot=is_of_lot))

    def _is_the_same_for(self, column: int, rows: list[int], keys: Sequence[object]) -> bool:
        """Whether rows with one key, of which there must be some, agree in the column."""
        pairs = set(zip(keys, map(self._table.columns[column].__getitem__, rows), strict=True))
        return len(pairs) == len(set(keys)) < len(rows)

    def _choices(self, columns: list[int], filled: list[int], *, is_of_lot: bool) -> list[Choice]:
        table, column = self._table, columns[0]
        header, bidders = table.own_label(column), table.cells("bidder")
        money, counts = ["price_part"], []
        if self._is_purchase and not is_of_lot:
            names = [bidders[row] for row in filled]
            is_constant = len(
                set(zip(names, (table.columns[column][r] for r in filled), strict=True))
            ) == len(set(names))
            money = ["bidder_charge", "charge", *money] if is_constant and all(names) else ["charge", *money]
        lots = [tuple(self._bundles[row]) for row in filled] if not table.grid else filled
        is_per_lot = len(set(zip(lots, map(table.columns[column].__getitem__, filled), strict=True))) == len(
            set(lots)
        )
        if "quantity" not in table.parts and column not in table.owners and (is_per_lot or self._has_units):
            counts.append("quantity")
        if self._has_units:
            counts += [role for role in ("capacity", "min_order") if role not in table.parts]
        is_count = not self._is_purchase or is_of_lot or hints.has(hints.LIMITING, header)
        roles = [*counts, *money] if is_count else [*money, *counts]
        if "discount" in table.names[column].split() or "rebate" in table.names[column].split():
            roles = ["discount"] if self._is_purchase and "bidder_charge" in roles else []
        choices = column_choices(table, columns, [*roles, "ignore"])
        others = [c for c in table.free if c > column and table.holds_amounts(c) and c not in table.owners]
        if others and not is_count and column not in table.owners:
            label = (
                f"This and {', '.join(quoted(table.label(c)) for c in others[:5])} are all added to the price"
            )
            choices.insert(-1, roles_choice(label, table, dict.fromkeys([column, *others[:5]], "price_part")))
        if others and column not in table.owners:
            label = "Leave out this column and all the later ones with numbers that are not understood"
            choices.append(roles_choice(label, table, dict.fromkeys([column, *others], "ignore")))
        return choices

    def _check_what_tells_apart(self) -> None:
        """A column in which two of one bidder's rows for one lot differ may be a part of the lot's name."""
        table = self._table
        columns = [c for c in table.free[:100] if _may_name_lots(table, c) or self._is_shared_remark(c)]
        columns += [
            table.parts[r] for r in ("tags", "description") if r in table.parts and not table.is_asked(r)
        ]
        if not columns or "bidder" not in table.parts or "min_order" in table.parts:
            return
        rows, bidders = defaultdict(list), table.cells("bidder")
        for row in self._rows:
            rows[bidders[row], *self._bundles[row]].append(row)
        pairs = [pair for key, own in rows.items() if key[0] and len(key) == 2 for pair in pairwise(own)]
        cells = table.columns
        telling = [c for c in columns if any(cells[c][a] != cells[c][b] and cells[c][a] for a, b in pairs)]
        if not telling:
            return
        column = telling[0]
        first, second = next((a, b) for a, b in pairs if cells[column][a] != cells[column][b])
        naming = dict.fromkeys(table.having("items"), "items")
        choices = [
            roles_choice(
                f"{quoted(table.label(c))} is a part of the lot's name", table, naming | {c: "items"}
            )
            for c in telling[:4]
        ]
        if len(telling) > 1:
            choices.append(
                roles_choice("Together they name the lot", table, naming | dict.fromkeys(telling, "items"))
            )
        choices = [*self._as_bands(telling), *choices]
        unused = dict.fromkeys(telling, "ignore")
        choices.append(roles_choice("They are rival bids on one lot", table, unused))
        message = (
            f"column {quoted(table.label(column))} tells this row from {table.locate(first)}, which has the "
            "same bidder and lot, so they may be for different lots; name it too in the option "
            "`items_column`, or in the option `ignore_columns`"
        )
        raise question(message, table.locate(second, column), choices)

    def _is_shared_remark(self, column: int) -> bool:
        """A country or a date that several suppliers give for one lot is the buyer's, and not their own."""
        table, cells = self._table, self._table.columns[column]
        is_remark = table.names[column] in words.REMARK or hints.has(hints.DATED, table.headers[column])
        if not (self._is_purchase and is_remark and table.names[column] not in words.SUBMITTED):
            return False
        bidders = table.cells("bidder")
        offers = {(cells[row], bidders[row], *self._bundles[row]) for row in self._rows if cells[row]}
        return 4 * len({(cell, *lots) for cell, _, *lots in offers}) <= 3 * len(offers)

    def _as_bands(self, telling: list[int]) -> list[Choice]:
        table = self._table
        ranges = [c for c in telling if all(map(words.band_of, table.sample(c)))]
        numbers = [c for c in telling if table.holds_amounts(c)]
        limits = dict(
            zip(numbers, ("min_order", "capacity")[: 2 - ("capacity" in table.parts)], strict=False)
        )
        if not self._has_units or not (ranges or limits):
            return []
        label = "They are prices for different quantities"
        return [roles_choice(label, table, {ranges[0]: "band"} if ranges else limits)]


def _may_name_lots(table: Table, column: int) -> bool:
    name, header = table.names[column], table.headers[column]
    if name in words.UNIT or name in words.DESCRIPTION:
        return True
    is_fact = name in _HARMLESS or name in words.STATUS or ROLE_OF.get(name) == "price"
    is_fact = is_fact or (hints.has(hints.CHARGE, header) and table.holds_amounts(column))
    return bool(header) and not is_fact and not re.search(r"\b(date|time|days|id|ref)\b", hints.spelt(header))


def _refuse_surplus(table: Table, column: int, filled: list[int]) -> None:
    for row in filled:
        if not any(table.rows[row][table.header_width : column]):
            message = (
                f"the row has {len(table.rows[row])} cells but the header has {table.header_width}; "
                f"a cell that contains {table.sheet.delimiter!r} needs quotes around it"
            )
            table.fault(row, column, message)


def is_weighty(table: Table, column: int, *, is_purchase: bool) -> bool:
    """Whether the header says that a column's numbers limit or cost something."""
    name = table.names[column] if column not in table.owners else words.plain(table.own_label(column))
    role = ROLE_OF.get(name)
    is_limit = name in words.QUANTITY or role in (*BIDDER_ROLES, "capacity", "min_order", "reserve")
    is_cost = hints.CHARGE.search(name) or role in ("quantity", "stock") or name in words.ONE_OFF_COST
    is_suspect = is_limit or hints.LIMITING.search(name) or (is_purchase and (is_cost or "volume" in name))
    is_descriptive = role is None and hints.DESCRIPTIVE.search(name)
    return bool(is_suspect) and not is_descriptive and holds_numbers(table, column)


def account_for(table: Table, column: int, roles: Sequence[str], *, is_purchase: bool) -> None:
    """On a sheet of lots or of bidders, where the column might have one of `roles`."""
    if is_weighty(table, column, is_purchase=is_purchase):
        offered = [role for role in roles if role not in table.parts]
        raise unknown_column(table, column, column_choices(table, [column], [*offered, "ignore"]))
    warn_of_unused(table, column)


def unknown_column(table: Table, column: int, choices: list[Choice]) -> Exception:
    message = (
        f"column {quoted(table.own_label(column) or table.label(column))} may change the winners, but its "
        "meaning here is not known; name its role in the option `column_roles`, or name it in the option "
        "`ignore_columns` to leave it out"
    )
    return question(message, table.locate_header(column), choices)


def warn_of_unused(table: Table, column: int) -> None:
    advice = "If that is right, name it in the option `ignore_columns` to stop this warning."
    if table.names[column] in words.STATUS:
        advice = "Every row takes part, whatever its status; delete the rows that should not."
    label = table.own_label(column) or table.label(column)
    table.context.warn("ignored_column", f"Column {quoted(label)} was not used. {advice}")


def _check_split_prices(table: Table, rows: list[int], bundles: Bundles) -> None:
    """An unquoted 1,200 spills into the next cell, where it shows as a row of another length."""
    price = table.parts["price"]
    if price + 1 >= table.header_width:
        return
    is_unheaded = not table.headers[price + 1]
    if not is_unheaded and table.width == table.header_width:
        return
    has_numbered_items = all(item.isdecimal() for items in bundles for item in items)
    if has_numbered_items and table.parts.get("items") == price + 1:
        return
    for row in rows:
        if is_unheaded or len(table.rows[row]) > table.header_width:
            before, after = table.columns[price][row], table.columns[price + 1][row]
            if _BEFORE_COMMA.fullmatch(before) and _AFTER_COMMA.fullmatch(after) and len(after) > 1:
                message = (
                    f"{quoted(f'{before},{after}')} seems to be one price in two cells; put quotes around it"
                )
                table.fault(row, price, message)
    table.builder.raise_faults()
