"""The columns of a sheet of lots that are text for people, and which of them bidders see."""

from typing import Any

from bidpack.formats.context import Context
from bidpack.formats.source import refusal
from bidpack.formats.table import vocabulary as words
from bidpack.formats.table.detect.columns import assign_roles
from bidpack.formats.table.roles import TEXT_ROLES
from bidpack.formats.table.table import Table
from bidpack.formats.table.vocabulary import folded
from bidpack.model.errors import quoted, suggestion
from bidpack.model.rule import in_a_list

LotText = dict[str, Any]
"""A lot's `description`, `unit` and `details`."""

# Only these are shown unasked. Any other column may hold a price, a baseline or a rival's name.
_SPECIFICATIONS = frozenset(
    words.ORIGIN
    + words.DESTINATION
    + words.names(
        "equipment, equipment type, mode, site, location, delivery address, delivery date, specification, "
        "spec, material, grade, size, dimensions, colour, color, pack size, distance, miles, km, frequency"
    )
)
_MAX_NAMED = 10


def lot_texts(
    table: Table, rows: list[tuple[int, str]], context: Context, *, with_details: bool
) -> dict[str, LotText]:
    """`rows` are the lots, each with its name. The columns that are used are no longer free."""
    assign_roles(table, TEXT_ROLES)
    shown = _shown_columns(table, context) if with_details or context.options.show_columns else []
    table.free[:] = [column for column in table.free if column not in shown]
    context.reading.shown_columns += map(table.label, shown)
    if with_details:
        _account_for_hidden(table, [column for column in table.free if any(table.columns[column])], context)

    descriptions, units = table.cells("description"), table.cells("unit")
    details = ({table.label(column): str(table.columns[column][row]) for column in shown} for row, _ in rows)
    return {
        name: lot_text(descriptions[row], units[row], own, context)
        for (row, name), own in zip(rows, details, strict=True)
    }


def lot_text(description: str, unit: str, details: dict[str, str], context: Context) -> LotText:
    longest = context.limits.max_text_length
    return {"description": description[:longest], "unit": unit[:longest], "details": details}


def _shown_columns(table: Table, context: Context) -> list[int]:
    asked = context.options.show_columns
    if asked is None:
        return [column for column in table.free if table.names[column] in _SPECIFICATIONS]
    labels = {folded(table.label(column)): column for column in range(len(table.columns))}
    if folded(asked) in labels:
        return [labels[folded(asked)]]
    names = [] if folded(asked) == "none" else [name.strip() for name in asked.split(",")]
    for name in names:
        if folded(name) not in labels:
            hint = suggestion(name, table.headers)
            raise refusal(f"the sheet of lots has no column {quoted(name)}{hint}", "show_columns")
    return sorted({labels[folded(name)] for name in names})


def _account_for_hidden(table: Table, hidden: list[int], context: Context) -> None:
    labels = list(map(table.label, hidden))
    context.reading.ignored_columns += labels
    if labels and context.options.show_columns is None:
        named = in_a_list(list(map(quoted, labels)), _MAX_NAMED)
        context.warn(
            "hidden_columns",
            f"These columns of the lots were not used, and bidders do not see them: {named}. To show some, "
            "name them in the option `show_columns`.",
        )
