"""An auction's integer program as an MPS or LP file, so that any other solver can check an optimum."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal
from textwrap import wrap

from bidpack.certificate.linear import LinearProgram, Name, Row
from bidpack.certificate.program import program_of
from bidpack.model.auction import Auction
from bidpack.model.money import format_amount

# Some readers refuse longer lines.
_MAX_LINE = 240


def mps_file(auction: Auction) -> bytes:
    """Free MPS."""
    program, columns, rows = _named(auction)
    entries: list[list[tuple[str, str]]] = [
        [("objective", format_amount(value))] for value in program.objective
    ]
    for name, row in rows.items():
        for column, coefficient in _merged(row):
            entries[column].append((name, str(coefficient)))
    lines = [*_legend("*", program, columns, rows), "NAME bidpack"]
    lines += ["OBJSENSE", " MAX" if program.sign > 0 else " MIN", "ROWS", " N objective"]
    lines += [f" {'LEG'[_relation(row)]} {name}" for name, row in rows.items()]
    lines += ["COLUMNS", " start 'MARKER' 'INTORG'"]
    lines += [
        f" {name} {row} {value}" for name, own in zip(columns, entries, strict=True) for row, value in own
    ]
    lines += [" end 'MARKER' 'INTEND'", "RHS", *(f" rhs {name} {_limit(row)}" for name, row in rows.items())]
    lines += [
        "BOUNDS",
        *(f" UP bound {name} {most}" for name, most in zip(columns, program.upper, strict=True)),
    ]
    return "\n".join([*lines, "ENDATA", ""]).encode()


def lp_file(auction: Auction) -> bytes:
    """CPLEX's LP format."""
    program, columns, rows = _named(auction)

    def written(terms: Iterable[tuple[int, Decimal | int]]) -> str:
        signed = (
            f"{'-' if n < 0 else '+'} {format_amount(Decimal(n).copy_abs())} {columns[c]}" for c, n in terms
        )
        return " ".join(signed) or f"0 {columns[0]}"

    statements = [
        "Maximize" if program.sign > 0 else "Minimize",
        f" objective: {written(enumerate(program.objective))}",
    ]
    statements.append("Subject To")
    for name, row in rows.items():
        statements.append(
            f" {name}: {written(_merged(row))} {('<=', '=', '>=')[_relation(row)]} {_limit(row)}"
        )
    statements += [
        "Bounds",
        *(f" 0 <= {name} <= {most}" for name, most in zip(columns, program.upper, strict=True)),
    ]
    statements += ["General", *(f" {name}" for name in columns), "End"]
    lines = (line for statement in statements for line in _wrapped(statement))
    return "\n".join([*_legend("\\", program, columns, rows), *lines, ""]).encode()


def _named(auction: Auction) -> tuple[LinearProgram, list[str], dict[str, Row]]:
    """Names are numbers with a kind: a user's text could be taken for the format's own words."""
    program = program_of(auction)
    if not program.names:
        program.column(("nothing",), 0)
    columns = [f"x{number}_{name[0]}" for number, name in enumerate(program.names)]
    return program, columns, {f"r{number}_{row.name[0]}": row for number, row in enumerate(program.rows)}


def _legend(comment: str, program: LinearProgram, columns: list[str], rows: dict[str, Row]) -> Iterator[str]:
    yield f"{comment} The {'highest' if program.sign > 0 else 'lowest'} objective wins this auction."
    meanings: list[tuple[str, Name]] = [*zip(columns, program.names, strict=True)]
    for short, name in [*meanings, *((short, row.name) for short, row in rows.items())]:
        yield f"{comment} {short} {json.dumps(name[1:])}"[:_MAX_LINE]


def _merged(row: Row) -> list[tuple[int, int]]:
    sums: Counter[int] = Counter()
    for column, coefficient in row.terms:
        sums[column] += coefficient
    return [(column, coefficient) for column, coefficient in sums.items() if coefficient]


def _relation(row: Row) -> int:
    """0, 1 or 2 for at most, exactly or at least. A row with two limits is always an equation."""
    return 0 if row.low is None else 2 if row.high is None else 1


def _limit(row: Row) -> int | None:
    return row.high if row.low is None else row.low


def _wrapped(statement: str) -> list[str]:
    return [statement] if len(statement) <= _MAX_LINE else wrap(statement, _MAX_LINE, subsequent_indent=" ")
