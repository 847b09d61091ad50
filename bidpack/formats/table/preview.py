"""A sheet and its roles, for a person to check and correct."""

from bisect import bisect_left
from collections.abc import Mapping

from bidpack.formats.table.answers import scope_of
from bidpack.formats.table.roles import COLUMN_LABELS, ROW_LABELS
from bidpack.formats.table.sheet import column_letters
from bidpack.formats.table.table import Table
from bidpack.model.sheet_plan import PlannedColumn, PlannedRow, RoleOffer, SheetPlan

_MAX_COLUMNS, _MAX_CHARACTERS = 60, 80
_FIRST_ROWS, _UNUSUAL_ROWS, _LAST_ROWS = 120, 60, 20


def preview(table: Table, roles: Mapping[int, str], *, has_rows: bool) -> SheetPlan:
    """`roles` are the columns', as far as they are known. `has_rows`: whether the rows are sorted yet."""
    sheet, scope = table.sheet, scope_of(table.sheet)
    count, start = len(sheet.rows), len(sheet.rows) - len(table.rows)
    column_count = max(map(len, sheet.rows), default=0)
    width = min(column_count, _MAX_COLUMNS)
    unusual = sorted(start + row for row in table.row_roles)
    unusual = unusual[bisect_left(unusual, _FIRST_ROWS) :][:_UNUSUAL_ROWS]
    shown = sorted({*range(count)[:_FIRST_ROWS], *unusual, *range(count)[-_LAST_ROWS:]})

    def row(position: int) -> PlannedRow:
        role, reason = "line" if has_rows else None, None
        if position < start:
            role = table.heading.role_of(position)
        elif position - start in table.row_roles:
            role, reason, _ = table.row_roles[position - start]
        cells = [cell[:_MAX_CHARACTERS] for cell in sheet.rows[position][:width]]
        number = sheet.numbers[position]
        cells += [""] * (width - len(cells))
        return PlannedRow(key=f"{scope}{number}", number=number, role=role, reason=reason, cells=cells)

    def column(at: int) -> PlannedColumn:
        owner = table.owners.get(at)
        header = (owner and owner.heading) or (table.headers[at] if at < table.width else "")
        return PlannedColumn(
            key=f"{scope}@{at + 1}",
            letter=column_letters(at),
            header=header[:_MAX_CHARACTERS],
            role=roles.get(at, "ignore" if has_rows and at not in table.free else None),
            owner=owner.name[:_MAX_CHARACTERS] if owner else None,
        )

    return SheetPlan(
        file=sheet.file or None,
        sheet=sheet.name,
        row_count=count,
        column_count=column_count,
        columns=list(map(column, range(width))),
        rows=list(map(row, shown)),
        column_roles=[RoleOffer(role=role, label=label) for role, label in COLUMN_LABELS.items()],
        row_roles=[RoleOffer(role=role, label=label) for role, label in ROW_LABELS.items()],
    )
