"""The rows of a grid, and any of its rows or columns that is unlike its neighbours."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from statistics import median
from typing import NamedTuple

from bidpack.formats.source import question
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.amounts import figures, is_amount
from bidpack.formats.table.answers import column_keys, row_keys, with_role
from bidpack.formats.table.detect import hints
from bidpack.formats.table.detect.arithmetic import MAX_COMPARED, Figures, counts_units
from bidpack.formats.table.detect.grid import is_bundle, is_left_out
from bidpack.formats.table.detect.totals import find_unlabelled_totals
from bidpack.formats.table.header_names import header_name
from bidpack.formats.table.lots import Lots
from bidpack.formats.table.plan import RowRole
from bidpack.formats.table.roles import COLUMN_LABELS, CROSS_ROLES, ROLE_OF, ROW_LABELS
from bidpack.formats.table.table import Table
from bidpack.model.errors import Choice, quoted

_TOTAL_ROW = re.compile(
    r"(?:(?:grand|sub|bid|base|tender)[ -]?)*total(?: (?:base|bid|tender|price|cost|amount|sum|of|for|ex|"
    r"excl|incl)\b.*)?:?",
    re.I,
)
_COMPANY = re.compile(r"\b(ltd|inc|llc|co|corp|plc|gmbh|bros|sons|bv|sa|srl|company|limited)\b")
_UNLIKE_A_WINNER, _UNLIKE_A_LOSER, _UNLIKE_WITH_GAP = Decimal("1.8"), 5, Decimal("1.25")
_OF_A_PRICE = re.compile(r"\b(price|rate|cost|value|bid|per|year|paid|spend|supplier)s?\b|^\w+( \d+)?$")


class _Doubt(NamedTuple):
    is_row: bool
    at: int
    cause: str
    roles: Sequence[str]
    """What it may be instead, the likeliest first."""


class _Strip(NamedTuple):
    """A row or a column that should hold one bidder's prices."""

    at: int
    name: str
    numbers: Figures


def sort_grid_rows(table: Table, lots: Lots) -> list[int]:
    """The lines. Every other row gets its role."""
    sorter = _RowSorter(table)
    for row in range(len(table.rows)):
        if row not in table.asked_rows and (role := sorter.role_of(row)):
            table.row_roles[row] = role
    if table.grid == "bid_tab":
        find_unlabelled_totals(table, sorter.uncounted_lines())
    lines = [row for row in range(len(table.rows)) if row not in table.row_roles]
    doubts = _tab_doubts(sorter, lines, lots) if table.grid == "bid_tab" else _grid_doubts(table, lines, lots)
    if found := list({(doubt.is_row, doubt.at): doubt for doubt in reversed(list(doubts))}.values())[::-1]:
        raise _question(table, found[:10])
    return lines


class _RowSorter:
    def __init__(self, table: Table) -> None:
        self.table, self._key = table, "items" if table.grid == "bid_tab" else "bidder"
        self.names = table.cells(self._key)
        self._prices = [table.columns[c] for c in (*table.having("offers"), *table.having("price_part"))]
        self._extensions = [table.figures(column) for column in table.having("extension")]
        counting = (c for c in (*table.parts.values(), *table.free) if counts_units(table, c))
        self.counts = [table.columns[column] for column in counting if column not in table.owners]
        self._headings = [list(filter(None, table.sheet.rows[at])) for at in table.heading.positions]

    def is_counted(self, row: int) -> bool:
        return any(cells[row] for cells in self.counts)

    def has_prices(self, row: int) -> bool:
        return any(cells[row] for cells in self._prices) or any(cells[row] for cells in self._extensions)

    def role_of(self, row: int) -> RowRole | None:
        table, name, is_counted = self.table, self.names[row], self.is_counted(row)
        if name == table.header(self._key) or (
            not name and list(filter(None, table.rows[row])) in self._headings
        ):
            return RowRole("ignore", "it repeats the header", is_expected=True)
        if self._key == "bidder" and is_left_out(table, name):
            return RowRole("ignore", f"{quoted(name)} is not a bidder that takes part")
        if role := self._as_total(row, is_counted):
            return role
        if is_counted and self._key == "items" and not any(c[row].strip("0.,") for c in self.counts):
            return RowRole("ignore", "its quantity is 0")
        if is_counted and (name or any(map(is_amount, table.rows[row]))):
            return None
        if self.counts or not name:
            numbers = figures([cells[row] for cells in self._prices], table.likely_mark)
            is_note = not any(numbers) and not any(cells[row] for cells in self._extensions)
            is_declined = bool(name) and self.has_prices(row) and self._is_declined(row)
            is_note = is_note and not (is_declined and "+" in name)
        else:
            is_heading = self._key == "bidder" or _is_footnote(table, row) or hints.has(hints.OPTIONAL, name)
            is_note = is_heading and not self.has_prices(row)
        if is_note:
            role_name = "ignore" if self.has_prices(row) or self._key == "bidder" else "section"
            is_heading = role_name == "section" and bool(self.counts)
            return RowRole(role_name, f"{table.describe(row)} has no prices", is_expected=is_heading)
        return None

    def _is_declined(self, row: int) -> bool:
        return all(words.is_no_bid(cells[row]) for cells in self._prices)

    def _as_total(self, row: int, is_counted: bool) -> RowRole | None:
        table, name = self.table, self.names[row]
        label = name or table.row_label(row)
        if self._key == "bidder" and label.casefold() == "total":
            # It is also a company's name.
            *above, own = table.figures(table.parts["offers"])[: row + 1]
            return RowRole("ignore", "it is a total") if own and own == sum(filter(None, above)) else None
        is_total = bool(words.TOTAL_LABEL.fullmatch(label))
        if not (name and is_counted):
            is_total = is_total or bool(_TOTAL_ROW.fullmatch(label))
            if self.counts and not is_counted and not hints.is_charge(label):
                is_total = is_total or any(map(words.TOTAL_WORD.search, table.rows[row]))
            if hints.SUMMARY.fullmatch(label.casefold()) and (
                self.counts or (row == len(table.rows) - 1 and " " in label)
            ):
                return RowRole("ignore", "it is a total") if "max" not in label.casefold() else None
        if not is_total:
            return None
        is_sum = self._key == "items" and not re.search("average|mean", label, re.I)
        return RowRole("total" if is_sum else "ignore", "it is a total", is_expected=is_sum)

    def uncounted_lines(self) -> list[int]:
        """The rows that may be totals under some other word. Without quantities, those that end a section."""
        table = self.table
        rows = (
            row
            for row in range(len(table.rows))
            if row not in table.row_roles and row not in table.asked_rows
        )
        if self.counts:
            rows = (row for row in rows if not self.is_counted(row))
        else:
            ends = {len(table.rows), *table.row_roles}
            rows = (row for row in rows if row + 1 in ends or not self.names[row])
        return [row for row in rows if self.has_prices(row) and not is_bundle(self.names[row])]


def _is_footnote(table: Table, row: int) -> bool:
    return (
        row > 0 and table.numbers[row] > table.numbers[row - 1] + 1 and sum(map(bool, table.rows[row])) == 1
    )


def _tab_doubts(sorter: _RowSorter, lines: list[int], lots: Lots) -> Iterator[_Doubt]:
    table, offers = sorter.table, sorter.table.having("offers")
    bare = [
        column for column in offers if not table.owners[column].heading and "extension" not in table.parts
    ]
    rows = lines[:200]
    strips = [
        _Strip(c, table.owners[c].name, figures([table.columns[c][row] for row in rows], table.likely_mark))
        for c in bare[:MAX_COMPARED]
    ]
    has_counts = bool(sorter.counts or lots.quantities)
    describing = [c for c in range(table.width) if counts_units(table, c) or table.names[c] in words.UNIT]
    for column in bare:
        if column not in table.asked and any(column < other < offers[-1] for other in describing):
            cause = (
                "looks like a bidder's prices, but quantities or units lie between it and the other bidders"
            )
            yield _Doubt(False, column, cause, ("ignore", "baseline"))
    gapped = set()
    mostly_counted = 2 * sum(map(sorter.is_counted, lines)) > len(lines)
    for row in (row for row in lines if row not in table.asked_rows and not sorter.is_counted(row)):
        name = sorter.names[row]
        if not sorter.has_prices(row):
            is_needed = lots.is_purchase and not table.context.more_bids_to_come and name not in lots.known
            if is_needed and not any(map(is_amount, table.rows[row][1:])):
                yield _Doubt(True, row, "has no prices, so it may be a heading", ("section",))
        elif doubt := _as_term_of_bidders(True, row, name or table.row_label(row), lots):
            gapped |= {column for column in bare if not table.columns[column][row]}
            yield doubt
        elif not name or (mostly_counted and not is_bundle(name) and name not in lots.known):
            cause = "has prices but no quantity" if name else "has prices but names no lot"
            charge = ("bidder_charge",) if lots.is_purchase else ()
            yield _Doubt(True, row, cause, (*charge, "ignore", "total_capacity"))
    yield from _unlike_bidders(
        False, strips, set(table.asked), gapped, has_counts=has_counts, is_purchase=lots.is_purchase
    )


def _grid_doubts(table: Table, lines: list[int], lots: Lots) -> Iterator[_Doubt]:
    offers, names = table.having("offers")[:MAX_COMPARED], table.cells("bidder")
    for row in lines:
        if not names[row]:
            table.fault(
                row, "bidder", "the row has prices but no bidder; name it, or delete it if it is a total"
            )
    of_bidders = [
        doubt
        for column in offers
        if column not in table.asked and len(offers) > 1
        if (doubt := _as_term_of_bidders(False, column, table.owners[column].name, lots))
    ]
    limits = [d.at for d in of_bidders] + [
        table.parts[r] for r in ("capacity", "total_capacity") if r in table.parts
    ]
    priced = [column for column in offers if column not in limits]
    rows = (
        lines if len(lines) <= MAX_COMPARED else [*lines[: MAX_COMPARED // 2], *lines[-MAX_COMPARED // 2 :]]
    )
    strips = [
        _Strip(row, names[row], figures([table.columns[c][row] for c in priced], table.likely_mark))
        for row in rows
    ]
    gapped = {row for row in rows if any(not table.columns[column][row] for column in limits)}
    counting = [row for row, role in table.row_roles.items() if role.role == "quantity"]
    has_counts = bool(counting or lots.quantities)
    of_lots = list(
        _unlike_bidders(
            True, strips, table.asked_rows, gapped, has_counts=has_counts, is_purchase=lots.is_purchase
        )
    )
    yield from of_lots
    yield from of_bidders
    for row in (*counting, *(doubt.at for doubt in of_lots if doubt.roles[0] == "quantity")):
        for column in priced:
            if (
                not table.columns[column][row]
                and column not in table.asked
                and not is_bundle(table.headers[column])
            ):
                charge = ("bidder_charge",) if lots.is_purchase else ()
                yield _Doubt(
                    False, column, "has no quantity, as the lots have", ("total_capacity", *charge, "ignore")
                )


def _as_term_of_bidders(is_row: bool, at: int, name: str, lots: Lots) -> _Doubt | None:
    """Where a lot should be, a name such as `Capacity` or `Lead time` says something of each bidder."""
    role, plain = ROLE_OF.get(header_name(name), ""), words.plain(name)
    if name in lots.known:
        return None
    if role in CROSS_ROLES["bid_tab"]:
        roles = [role, "bidder_charge"] if role == "fixed_cost" and lots.is_purchase else [role]
    elif role in ("capacity", "stock") or (
        not hints.LIMIT.sub("", hints.QUANTITY.sub("", plain)).strip() and plain
    ):
        roles = ["total_capacity"]
    elif role in ("min_order", "reserve") or re.match(r"(vat|tax|sales tax|mwst|tva|iva|btw)\b", plain):
        roles = []
    elif lots.is_purchase and plain and not hints.DESCRIPTIVE.sub("", hints.CHARGE.sub("", plain)).strip():
        if hints.is_charge(name):
            return None
        roles = []
    else:
        return None
    return _Doubt(is_row, at, "looks like a limit or a condition, not like prices", (*roles, "ignore"))


def _unlike_bidders(
    is_row: bool,
    strips: list[_Strip],
    asked: set[int],
    gapped: set[int],
    *,
    has_counts: bool,
    is_purchase: bool,
) -> Iterator[_Doubt]:
    """What describes the lots stands before the bidders or after them, so the search works inwards."""
    roles: tuple[str, ...]
    for end in (0, -1):
        while len(strips) > 1 and (strip := strips[end]).at not in asked:
            others = [other for other in strips if other is not strip]
            name, counting = hints.spelt(strip.name), () if has_counts else ("quantity",)
            if _COMPANY.search(name):
                break
            if counting and _alone_has((hints.QUANTITY, hints.LIMIT), strip, others):
                cause, roles = "looks like the lots' quantities", (*counting, "ignore")
            elif _alone_has((hints.REFERENCE,), strip, others) and _OF_A_PRICE.search(name):
                cause, roles = "looks like an estimate or an earlier price", ("baseline", "reserve", "ignore")
            elif (
                not is_row and not hints.DESCRIPTIVE.sub("", re.sub("item|spec|lot|pay|kg", "", name)).strip()
            ):
                cause, roles = "looks like a fact about each lot", ("ignore", *counting)
            elif counting and (
                strip.at in gapped
                or _is_out_of_line(strip, others, is_purchase=is_purchase, may_be_corner=is_row and end < 0)
            ):
                cause, roles = "has numbers unlike the other bidders'", (*counting, "baseline", "ignore")
            else:
                break
            yield _Doubt(is_row, strip.at, cause, roles)
            has_counts = has_counts or roles[0] == "quantity"
            strips = others


def _alone_has(found: Sequence[re.Pattern[str]], strip: _Strip, others: list[_Strip]) -> bool:
    def has_hint(own: _Strip) -> bool:
        return any(hints.has(hint, own.name) for hint in found)

    return has_hint(strip) and not all(map(has_hint, others))


def _is_out_of_line(strip: _Strip, others: list[_Strip], *, is_purchase: bool, may_be_corner: bool) -> bool:
    """Far from the others on every lot. A bidder who would only lose must be very far to be doubted."""
    ratios = []
    for at, number in enumerate(strip.numbers):
        prices = [price for other in others if (price := other.numbers[at]) and price > 0]
        if number and number > 0 and len(prices) > 1:
            ratios.append(median(prices) / number if is_purchase else number / median(prices))
    # A last row with nothing in the last column is how demands and capacities stand round a grid.
    has_corner = may_be_corner and strip.numbers[-1:] == [None] and len(ratios) + 1 == len(strip.numbers)
    if has_corner and len(ratios) > 1 and all(max(ratio, 1 / ratio) > _UNLIKE_WITH_GAP for ratio in ratios):
        return True
    verdicts = [ratio > _UNLIKE_A_WINNER or 1 / ratio > _UNLIKE_A_LOSER for ratio in ratios]
    return len(verdicts) > 1 and 4 * sum(verdicts) > 3 * len(verdicts)


def _question(table: Table, doubts: list[_Doubt]) -> Exception:
    def name(doubt: _Doubt) -> str:
        return quoted(table.row_label(doubt.at) if doubt.is_row else table.label(doubt.at))

    def choice(label: str, answers: Sequence[tuple[_Doubt, str]]) -> Choice:
        options: dict[str, list[str]] = {}
        for doubt, role in answers:
            keys = row_keys(table, [doubt.at]) if doubt.is_row else column_keys(table, [doubt.at])
            options.setdefault("row_roles" if doubt.is_row else "column_roles", []).append(
                with_role(keys, role)
            )
        return Choice(label, {option: ",".join(given) for option, given in options.items()})

    first = doubts[0]
    labels, usual = (ROW_LABELS, "line") if first.is_row else (COLUMN_LABELS, "offers")
    roles = list(first.roles)
    is_named = not first.is_row or table.cells("items" if table.grid == "bid_tab" else "bidder")[first.at]
    if is_named:
        roles.append(usual)
    choices = [choice(labels[role], [(first, role)]) for role in roles]
    if len(doubts) > 1:
        guesses = [(doubt, doubt.roles[0]) for doubt in doubts]
        label = "; ".join(
            f"{name(doubt)}: {(COLUMN_LABELS | ROW_LABELS)[role].lower()}" for doubt, role in guesses
        )
        choices.insert(0, choice(label, guesses))
    kind, option = ("row", "row_roles") if first.is_row else ("column", "column_roles")
    message = f"the {kind} {name(first)} {first.cause}; name its role in the option `{option}`"
    return question(
        message, table.locate(first.at) if first.is_row else table.locate_header(first.at), choices
    )
