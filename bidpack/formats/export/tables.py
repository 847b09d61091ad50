"""The parts of a result as tables, for a spreadsheet or a terminal."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bidpack.formats import wording
from bidpack.formats.export.cells import Cell, Count, count
from bidpack.formats.reading_words import how_read
from bidpack.formats.wording import VOCABULARY, AmountWriter
from bidpack.model.money import difference, format_amount, total
from bidpack.model.options import SEARCHED_PAYMENTS
from bidpack.model.result import Result, RuleOutcome, Winner


class Table(NamedTuple):
    name: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def without_empty(self, *headers: str) -> "Table":
        """Without those of these columns that have no value in any row."""
        kept = [
            column
            for column, header in enumerate(self.headers)
            if header not in headers or any(row[column] is not None for row in self.rows)
        ]
        rows = [[row[column] for column in kept] for row in self.rows]
        return Table(self.name, [self.headers[column] for column in kept], rows)


def awards(result: Result) -> dict[str, list[Winner]]:
    """The winning bids that take each item, those with the most units first."""
    by_item = defaultdict(list)
    for winner in result.winners:
        for item in winner.items:
            by_item[item].append(winner)
    return {item: sorted(by_item[item], key=lambda won: -won.units[item]) for item in sorted(by_item)}


def bidder_table(result: Result) -> Table:
    words = VOCABULARY[result.direction]
    won = defaultdict(list)
    for winner in result.winners:
        won[winner.bidder].append(winner)
    rows: list[Sequence[Cell]] = []
    for entry in result.payments.bidders:
        bids = won[entry.bidder]
        items = {item for bid in bids for item in bid.items}
        units = count(sum(sum(bid.units.values()) for bid in bids))
        spend = total(bid.total for bid in bids)
        discount = difference(total((spend, entry.charges)), entry.bid_total) or None
        rows.append((entry.bidder, len(items), units, spend, discount, entry.charges or None, entry.payment))
    headers = (words.bidder, f"{words.item}s", "Units", "Spend", "Discount", "Charges", "Payment")
    return Table(f"Award by {words.bidder.lower()}", headers, rows).without_empty("Charges")


def criteria_table(result: Result) -> Table:
    rows = [
        (
            one.name,
            Count(one.weight),
            None if one.average is None else Count(one.average),
            Count(one.total),
            one.penalty,
        )
        for one in result.criteria
    ]
    return Table(
        "Criteria", ("Criterion", "Weight", "Average", "Total", "Counts for the ranking, not paid"), rows
    )


def payment_table(result: Result) -> Table:
    """With the columns that explain the rule in force."""
    columns = {VOCABULARY[result.direction].bidder: "bidder", "Bid total": "bid_total", "Payment": "payment"}
    if result.payments.rule == "core":
        columns["VCG payment"] = "vcg_payment"
    if result.payments.rule in SEARCHED_PAYMENTS:
        columns["Objective without"] = "objective_without"
    rows = [[getattr(entry, field) for field in columns.values()] for entry in result.payments.bidders]
    return Table("Payments", list(columns), rows)


def rule_table(result: Result, write: AmountWriter) -> Table:
    headers = ("Rule", "Counts", "Allowed", "Reached", "By", "Binding", "Cost", "Note")
    rows = [
        (
            *(rule.name, wording.counts(rule), wording.allowed(rule, write)),
            *(reached(rule), wording.reached_by(rule) or None, "yes" if rule.binding else "no"),
            *(rule.cost, "the cost is not proven" if rule.cost_exact is False else None),
        )
        for rule in result.rules
    ]
    return Table("Rules", headers, rows)


def reached(rule: RuleOutcome) -> Cell:
    return rule.value if rule.limit == "spend" else count(rule.value)


def summary(result: Result, write: AmountWriter = format_amount) -> list[tuple[str, Cell]]:
    words, payments = VOCABULARY[result.direction], result.payments
    is_proven = result.certificate.proof == "prices" or result.proof is not None
    verdict = [("status", result.status), ("outcome", wording.outcome(result, write, is_proven=is_proven))]
    figures: list[tuple[str, Cell]] = [
        (words.total.lower(), wording.bid_total(result)),
        ("objective", result.objective),
        (words.bound.lower(), result.bound),
        ("payment rule", wording.payment_rule(payments)),
        ("total payments", payments.total),
        ("winning bids", len(result.winners)),
        (f"{words.left_over} {words.item}s".lower(), len(result.unsold)),
    ]
    notes = [
        ("auction sha256", result.certificate.auction_sha256),
        *(("blocking coalition", wording.blocking(result, one, write)) for one in payments.coalitions or ()),
        *(("warning", notice.message) for notice in result.warnings),
    ]
    if result.reading:
        notes += [("input", line) for line in how_read(result.reading)]
    if not result.has_allocation:
        figures = []
    if result.direction == "sell":
        # Programs may read a sale's rows by their places.
        return [*verdict, *figures, *notes, *_explanations(result)]
    return [*verdict, *figures[:1], *_explanations(result), *figures[1:], *notes]


def _explanations(result: Result) -> Iterator[tuple[str, Cell]]:
    words = VOCABULARY[result.direction]
    if result.savings is not None:
        yield words.savings.lower(), result.savings
    if charges := total(entry.charges for entry in result.payments.bidders):
        yield "fixed charges, in the cost", charges
    for criterion in result.criteria:
        yield f"{criterion.name}: ranks, but is not paid", criterion.penalty
    yield "direction", words.aim
    if result.conflict:
        yield "conflict", result.conflict.message
        yield from (("rule in conflict", name) for name in result.conflict.rules)
        yield from ((f"{words.item.lower()} in conflict", name) for name in result.conflict.items)
    if result.has_allocation and result.payments.rule != "pay_as_bid":
        yield "note", f"{words.total} is the sum of the winning bids; total payments is {words.payments}."
    if result.objective != wording.bid_total(result):
        yield "note", f"The objective is {wording.objective_parts(result)}."
    if result.currency:
        yield "currency", result.currency
