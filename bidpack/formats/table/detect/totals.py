"""Holding a reading to the sheet's own sums, as a bid clerk must. The unit price governs."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

from bidpack.formats.source import question
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.answers import column_keys, row_keys, with_role
from bidpack.formats.table.detect.arithmetic import Figures, agrees, is_sum, row_sums
from bidpack.formats.table.plan import Bundles, RowRole
from bidpack.formats.table.table import Table
from bidpack.formats.table.values import amounts_of
from bidpack.model.errors import Choice, quoted
from bidpack.model.money import ZERO, format_amount, trimmed

_MAX_CHECKED_TOTALS = 200
_NEAR_BREAKS = 12
_SAME_RATIO = Decimal("0.0005")
_TOTAL = RowRole("total", "it is a total", is_expected=True)


class _Account(NamedTuple):
    """One bidder's columns in a bid tab, or those of a whole list."""

    name: str
    price: int
    extension: int | None
    written: Figures
    """Each row's price, with its parts."""
    due: Figures
    """That times the quantity, or the extension where there is no unit price."""
    stated: Figures
    """The extension as the sheet has it, or else what is due."""


class _Span(NamedTuple):
    """What a total adds up: rows from `start` to `end`, of some roles, with or without their quantities."""

    start: int
    end: int
    roles: tuple[str, ...]
    is_extended: bool
    is_carried: bool = False
    """It includes the sheets before this one."""


def _accounts(table: Table) -> list[_Account]:
    counted = next((table.parts[role] for role in ("quantity", "stock", "size") if role in table.parts), None)
    counts = [None] * len(table.rows) if counted is None else table.figures(counted)
    accounts, columns = [], defaultdict(list)
    for column, role in table.roles.items():
        columns[table.owners[column].name if column in table.owners else "", role].append(column)
    for price in table.having("offers" if table.grid else "price"):
        name = table.owners[price].name if table.grid else ""
        written = row_sums([table.figures(column) for column in (price, *columns[name, "price_part"])])
        extension = next(iter(columns[name, "extension"]), None)
        stated = [None] * len(written) if extension is None else table.figures(extension)
        due = [
            given if rate is None or (count is None and given) else rate * (1 if count is None else count)
            for rate, count, given in zip(written, counts, stated, strict=True)
        ]
        stated = [own if given is None else given for own, given in zip(due, stated, strict=True)]
        accounts.append(_Account(name, price, extension, written, due, stated))
    return accounts


def _shown(amount: Decimal) -> str:
    return format_amount(trimmed(amount))


def _report(table: Table, row: int, column: int, whose: str, due: Decimal, source: str) -> None:
    message = (
        f"{whose} at {table.locate(row, column)} is {quoted(table.columns[column][row])}, but {source} "
        f"{_shown(due)}. The unit price governs."
    )
    table.context.warn("arithmetic", message)


def check_extensions(table: Table, lines: Sequence[int]) -> None:
    """Warns of each one that is miscalculated. Asks if most are, since then the columns are misread."""
    if "extension" not in table.parts or ("size" in table.parts and "quantity" in table.parts):
        return
    charges = row_sums([table.figures(c) for c in (*table.having("charge"), *table.having("bidder_charge"))])
    checked, wrong = 0, []
    for account in _accounts(table):
        for row in lines if account.extension is not None else ():
            due, stated = account.due[row], account.stated[row]
            if due is not None and stated is not None and (due or stated):
                checked += 1
                charge = (charges[row] or ZERO) if charges else ZERO
                if not (agrees(stated, due) or agrees(stated, due + charge)):
                    wrong.append((row, account.extension or 0, account.name, due))
    if 2 * len(wrong) > checked > 1 and not table.is_asked("extension"):
        row, column, _, due = wrong[0]
        extensions = column_keys(table, table.having("extension"))
        totals = (
            {"price_is": "total"} if table.grid else {"column_roles": _swapped(table), "price_is": "total"}
        )
        choices = [
            Choice("The unit prices govern", {"column_roles": with_role(extensions, "extension")}),
            Choice("The totals govern, since they include something else", {**totals}),
        ]
        message = (
            f"most totals are not the quantity times the unit price, which here makes {_shown(due)}; set the "
            "option `price_is` to 'total' if they govern, or give them the role 'extension' in `column_roles`"
        )
        raise question(message, table.locate(row, column), choices)
    for row, column, name, due in sorted(wrong):
        whose = f"The extension of {quoted(name)}" if name else "The extension"
        _report(table, row, column, whose, due, "quantity times unit price is")


def _swapped(table: Table) -> str:
    rate, total = (column_keys(table, [table.parts[role]]) for role in ("price", "extension"))
    return f"{with_role(rate, 'ignore')},{with_role(total, 'price')}"


class _Ledger:
    """Running sums of a bid tab, from which any stretch of its rows can be added up."""

    def __init__(self, table: Table, left_out: Sequence[int], carried: dict[str, Decimal]) -> None:
        self._table, self.accounts, self._carried = table, _accounts(table), carried
        self._roles = [table.row_roles.get(row, RowRole("line", "")).role for row in range(len(table.rows))]
        for row in left_out:
            self._roles[row] = "total"
        breaks = (row for row, role in enumerate(self._roles) if role in ("total", "section", "optional"))
        self._breaks = [0, *breaks, len(table.rows)]
        self._sums: dict[tuple[int, tuple[str, ...]], list[Decimal]] = {}
        self._kinds = [("line",), ("line", "bidder_charge"), ("line", "bidder_charge", "ignore")]

    def sum_of(self, numbers: Figures, span: _Span) -> Decimal:
        if (key := (id(numbers), span.roles)) not in self._sums:
            counted = (
                n if n and role in span.roles else ZERO for n, role in zip(numbers, self._roles, strict=True)
            )
            self._sums[key] = list(accumulate(counted, initial=ZERO))
        return self._sums[key][span.end] - self._sums[key][span.start]

    def due(self, account: _Account, span: _Span) -> Decimal:
        carried = self._carried.get(account.name, ZERO) if span.is_carried else ZERO
        return self.sum_of(account.due if span.is_extended else account.written, span) + carried

    def line_count(self, span: _Span) -> int:
        return self._roles[span.start : span.end].count("line")

    def claims(self, row: int) -> list[tuple[_Account, int, Decimal]]:
        """Each bidder's total in a row, with its column."""
        claims = []
        for account in self.accounts:
            columns = [c for c in (account.extension, account.price) if c and self._table.figures(c)[row]]
            claims += [(account, c, self._table.figures(c)[row] or ZERO) for c in columns[:1]]
        return claims

    def _spans(self, row: int) -> Iterator[_Span]:
        at = bisect_left(self._breaks, row)
        starts = dict.fromkeys([*self._breaks[:at][::-1][:_NEAR_BREAKS], 0])
        ends = dict.fromkeys([*self._breaks[at + 1 :][:_NEAR_BREAKS], self._breaks[-1]])
        for is_extended in (True, False):
            for roles in self._kinds:
                yield from (_Span(start, row, roles, is_extended) for start in starts)
                yield from (_Span(row, end, roles, is_extended) for end in ends)
                if self._carried:
                    yield _Span(0, row, roles, is_extended, is_carried=True)

    def best_span(self, row: int) -> tuple[_Span, int]:
        """What the row adds up for the most bidders, and for how many."""
        claims, votes = self.claims(row), Counter[_Span]()
        for span in self._spans(row):
            lines = span.end - span.start
            for account, _, total in claims:
                due = self.due(account, span)
                as_stated = due - self.sum_of(account.due, span) + self.sum_of(account.stated, span)
                is_match = agrees(total, due, lines) or (span.is_extended and agrees(total, as_stated, lines))
                votes[span] += is_match
            if votes[span] == len(claims):
                return span, len(claims)
        return votes.most_common(1)[0]

    def is_proportional(self, row: int) -> bool:
        """As a total with tax is. That changes no bidder's rank."""
        claims = self.claims(row)
        for span in self._spans(row):
            ratios = [total / due for account, _, total in claims if (due := self.due(account, span))]
            if len(ratios) == len(claims) > 1 and max(ratios) - min(ratios) < _SAME_RATIO * max(ratios):
                return True
        return False


def find_unlabelled_totals(table: Table, rows: list[int]) -> None:
    """Those of these rows that add up others are totals, or headings with their section's total."""
    if not rows:
        return
    has_counts = "quantity" in table.parts
    if not has_counts and len(table.rows) > 2000 and not _may_end_in_total(table):
        return
    ledger = _Ledger(table, rows, {})
    for row in rows[-_MAX_CHECKED_TOTALS:]:
        if claims := ledger.claims(row):
            span, votes = ledger.best_span(row)
            is_sure = votes == len(claims) > 1 and ledger.line_count(span) > 1 and span.end == row
            if is_sure or (has_counts and 2 * votes >= len(claims) and ledger.line_count(span)):
                is_heading = span.start == row
                table.row_roles[row] = (
                    RowRole("section", "it heads a section", True) if is_heading else _TOTAL
                )


def _may_end_in_total(table: Table) -> bool:
    """A quick look at one bidder spares a large sheet the whole ledger."""
    *above, last = table.figures(table.parts["offers"])
    return not last or last >= max(filter(None, above), default=ZERO)


def check_tab_totals(table: Table, carried: dict[str, Decimal]) -> bool | None:
    """Whether the totals show that the prices are for one unit. `carried` gains each bidder's sum.

    Warns of a total that one bidder miscalculated, and asks about a row of totals that nothing explains.
    """
    rows = [row for row, role in sorted(table.row_roles.items()) if role.role == "total"]
    if not rows:
        return None
    ledger, shows_rates = _Ledger(table, (), dict(carried)), None
    for row in rows[-_MAX_CHECKED_TOTALS:]:
        if not (claims := ledger.claims(row)):
            continue
        span, votes = ledger.best_span(row)
        if 2 * votes < len(claims):
            if not ledger.is_proportional(row):
                raise _unexplained(table, ledger, row)
            continue
        other = span._replace(is_extended=not span.is_extended)
        if ledger.due(claims[0][0], span) != ledger.due(claims[0][0], other) and ledger.line_count(span) > 1:
            shows_rates = span.is_extended
        for account, column, total in claims:
            if not agrees(total, due := ledger.due(account, span), span.end - span.start):
                _report(table, row, column, f"The total of {quoted(account.name)}", due, "its lines make")
    whole = _Span(0, len(table.rows), ("line",), is_extended=True)
    for account in ledger.accounts:
        carried[account.name] = carried.get(account.name, ZERO) + ledger.due(account, whole)
    return shows_rates


def _unexplained(table: Table, ledger: _Ledger, row: int) -> Exception:
    account, column, total = ledger.claims(row)[0]
    due = ledger.due(account, _Span(0, row, ("line",), is_extended=True))
    leave_out = {"row_roles": with_role(row_keys(table, [row]), "ignore")}
    choices = [Choice("The lines govern", {**leave_out})]
    if not table.context.options.award:
        choices = [
            Choice("The lines govern, and one bidder gets them all", {**leave_out, "award": "whole"}),
            Choice("The lines govern, and each goes to its best bidder", {**leave_out, "award": "by_line"}),
        ]
    message = (
        f"the totals in this row are not the sums of the lines: {quoted(account.name)} has {_shown(total)}, "
        f"but its lines make {_shown(due)}, so a row or a column may be misread; name the right roles in the "
        "options `row_roles` and `column_roles`, or give this row the role 'ignore' if the lines govern"
    )
    return question(message, table.locate(row, column), choices)


def check_grid_totals(table: Table, lines: Sequence[int]) -> None:
    """In a price grid, a column adds up each bidder's prices."""
    if "total" in table.parts:
        parts = [table.figures(c) for c in (*table.having("offers"), *table.having("bidder_charge"))]
        column = table.parts["total"]
        due, stated = row_sums(parts), table.figures(column)
        for row in lines if is_sum(parts, stated) or table.is_asked("total") else ():
            if not agrees(stated[row] or ZERO, due[row] or ZERO, len(parts)) and stated[row]:
                _report(table, row, column, "The total", due[row] or ZERO, "the row's prices make")


def find_list_totals(table: Table, bundles: Bundles) -> bool:
    """Whether a list adds up each bidder's lines, in a row below them or in a column. Gives them roles."""
    if "bidder" not in table.parts or "items" not in table.parts:
        return False
    bidders, totals = table.cells("bidder"), [r for r, own in table.row_roles.items() if own.role == "total"]
    spare = [
        column for column in table.free[:100] if table.holds_amounts(column) and _is_per_bidder(table, column)
    ]
    last_names = {
        bundles[row] and bundles[row][0] for row in {name: r for r, name in enumerate(bidders)}.values()
    }
    if not (totals or spare or len(last_names) == 1 or "total" in table.parts):
        return False
    rows = defaultdict(list)
    for row, name in enumerate(bidders):
        if row not in table.row_roles:
            rows[name].append(row)
    if not rows or min(map(len, rows.values())) < 2 or not _adds_up_at_all(table, rows, totals, spare):
        return False
    (account,) = _accounts(table)

    def adds_up(total: Decimal | None, lines: Sequence[int]) -> bool:
        kinds = (account.due, account.stated, account.written)
        sums = (sum((numbers[row] or ZERO for row in lines), ZERO) for numbers in kinds)
        return len(lines) > 1 and any(total and agrees(total, own, len(lines)) for own in sums)

    for column in spare:
        if 2 * sum(adds_up(table.figures(column)[own[0]], own) for own in rows.values()) >= len(rows):
            table.give(column, "total")
    cell = account.price if account.extension is None else account.extension
    ends = {name: own[-1] for name, own in rows.items() if own[-1] not in table.asked_rows}
    matches = [adds_up(account.stated[rows[name][-1]], rows[name][:-1]) for name in ends]
    is_labelled = all(words.TOTAL_WORD.search("".join(bundles[row][:1])) for row in ends.values())
    is_single = len(last_names) == 1 and not any(
        re.search("[+;,&]", table.cells("items")[r]) for r in ends.values()
    )
    if is_single and (any(matches) if is_labelled else len(matches) > 1 and all(matches)):
        for name in ends:
            table.row_roles[rows[name].pop()] = _TOTAL
        totals += ends.values()
    claims = [(bidders[row] if bidders[row] in rows else bidders[row - 1], row, cell) for row in totals]
    if "total" in table.parts:
        claims += [(name, own[0], table.parts["total"]) for name, own in rows.items()]
    claims = [
        (name, row, column) for name, row, column in claims if name in rows and table.figures(column)[row]
    ]
    if 2 * sum(adds_up(table.figures(column)[row], rows[name]) for name, row, column in claims) < len(rows):
        return False
    for name, row, column in claims if "extension" in table.parts or "quantity" not in table.parts else ():
        due = sum((account.due[line] or ZERO for line in rows[name]), ZERO)
        if not agrees(table.figures(column)[row] or ZERO, due, len(rows[name])) and row >= rows[name][0]:
            _report(table, row, column, f"The total of {quoted(name)}", due, "its lines make")
    return True


def _is_per_bidder(table: Table, column: int) -> bool:
    pairs = set(zip(table.cells("bidder")[:1000], table.columns[column], strict=False))
    return len(pairs) == len({bidder for bidder, _ in pairs})


def _adds_up_at_all(table: Table, rows: dict[str, list[int]], totals: list[int], spare: list[int]) -> bool:
    """A total is no less than any line. Seeing that it is less spares a large list the sums."""
    if totals or spare or "extension" in table.parts:
        return True
    prices = amounts_of(table, "price")
    with suppress(ValueError):
        return all(prices.value(own[-1]) >= prices.value(own[0]) for own in rows.values())
    return True
