"""Cells that look withdrawn: struck through, whole or in part, or in a hidden row."""

from collections.abc import Iterable

from bidpack.formats.source import either
from bidpack.formats.table.table import Table
from bidpack.model.errors import InputError, Problem, quoted

_STRUCK = (
    "the cell is struck through, so it may be withdrawn; delete what is withdrawn, or set the option "
    "`keep_struck` to read it like any other cell"
)


def check_formatting(table: Table, rows: Iterable[int], spare: Iterable[int]) -> None:
    """Raises InputError if a cell is struck through in these rows, unless its column is spare or left out."""
    sheet, context = table.sheet, table.context
    if not (sheet.struck_cells or sheet.hidden_rows or sheet.edited_rows):
        return
    numbers, unused = {table.numbers[row] for row in rows}, {*table.having("ignore"), *spare}
    heading = table.heading
    headers = {sheet.numbers[at] for at in (*heading.positions, heading.owners_position) if at is not None}
    struck = [
        (number, column)
        for number, column in sheet.struck_cells
        if (number in numbers or number in headers) and column not in unused
    ]
    if struck and not context.options.keep_struck:
        first_in_row = sorted(dict(reversed(struck)).items())
        choices = either("keep_struck", {True: "Read what is struck through like any other cell"})
        raise InputError((Problem(sheet.locate(*cell), _STRUCK) for cell in first_in_row), choices)
    for code, found, state in (
        ("hidden_rows", numbers.intersection(sheet.hidden_rows), "hidden"),
        ("struck_rows", {number for number, _ in struck}, "struck through"),
    ):
        if found:
            message = (
                f"Rows of sheet {quoted(sheet.name)} that are {state} were read like any other ({len(found)} "
                f"in all; the first is row {min(found)}). Delete those that should not take part."
            )
            context.warn(code, message)
    if edited := set(sheet.edited_rows).intersection(table.numbers):
        message = (
            "Parts of cells that are struck through, and raised footnote marks, were left out in "
            f"{len(edited)} of the rows; the first is at {sheet.locate(min(edited))}."
        )
        context.warn("cell_formatting", message)
