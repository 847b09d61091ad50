"""A result in plain words, for people."""

import math
from fractions import Fraction

from bidpack.model.file_reading import Reading
from bidpack.model.money import format_amount
from bidpack.model.payments import Coalition, Payments
from bidpack.model.result import Result

_STOP_REASONS = {
    "time_limit": "The time limit ended the search.",
    "gap": "The search ended at the gap asked for.",
    "max_iterations": "The search ended at the iteration limit.",
    "cancelled": "The search was stopped early.",
    "finished": "The method ran to its end without a proof.",
}
_RULES = {"pay_as_bid": "pay as bid", "vcg": "VCG", "core": "core-selecting"}
_FORMATS = {"laugoh": "Lau-Goh", "orlib": "OR-Library", "xlsx": "xlsx"}
_LAYOUTS = {"list": "one bid a row", "long": "one item a row", "matrix": "one column an item"}


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def outcome(result: Result) -> str:
    if result.status == "optimal":
        return "Proven best: no allocation is worth more."
    if result.objective:
        # Rounded up, so that the claim stays true.
        excess = math.ceil((Fraction(result.upper_bound) / Fraction(result.objective) - 1) * 10_000)
        room = f"at most {excess // 100}.{excess % 100:02}% more is possible"
    else:
        room = f"no allocation is worth more than {format_amount(result.upper_bound)}"
    return f"Not proven best: {room}. {_STOP_REASONS.get(result.stats.stop_reason, '')}".rstrip()


def payment_rule(payments: Payments) -> str:
    rule = _RULES[payments.rule]
    return rule if payments.exact else f"{rule}, not proven exact"


def blocking(coalition: Coalition) -> str:
    rivals = f"Losing bids by {', '.join(coalition.bidders)}" if coalition.bidders else "The reserves"
    return (
        f"{rivals} could give an objective of {format_amount(coalition.objective)}, "
        f"so {', '.join(coalition.payers)} must pay {format_amount(coalition.must_pay)} in all."
    )


def how_read(reading: Reading) -> list[str]:
    """One sentence for each thing that was decided in reading."""
    traits = [
        reading.compression,
        reading.encoding if reading.encoding != "utf-8" else None,
        reading.sheet and f"sheet {reading.sheet!r}",
        reading.layout and _LAYOUTS[reading.layout],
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
    if reading.ignored_columns:
        sentences.append(f"Columns not used: {', '.join(map(repr, reading.ignored_columns))}.")
    sentences += [f"Skipped {row.location}: {row.reason}." for row in reading.skipped_rows]
    if more := reading.skipped_row_count - len(reading.skipped_rows):
        sentences.append(f"Skipped {counted(more, 'more row')}.")
    return sentences + reading.notes
