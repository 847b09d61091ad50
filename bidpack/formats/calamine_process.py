"""Run as a script: a workbook on standard input becomes its sheets as JSON on standard output.

calamine aborts the process when two far-apart cells ask for more memory than there is, so it gets its own.
"""

import io
import json
import sys
from contextlib import suppress

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum


def main(max_memory: int) -> None:
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (max_memory, max_memory))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    except PasswordError:
        sys.exit("password")
    sheets = []
    for entry in book.sheets_metadata:
        if entry.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(entry.name)
            rows = enumerate(sheet.to_python(skip_empty_area=False), 1)
            filled = [(number, row) for number, row in rows if row.count("") < len(row)]
            sheets.append(
                (entry.name, entry.visible != SheetVisibleEnum.Visible, filled, sheet.merged_cell_ranges)
            )
    # Dates, times and durations are all that JSON lacks.
    sys.stdout.write(json.dumps(sheets, default=lambda moment: [str(moment)]))


if __name__ == "__main__":
    main(int(sys.argv[1]))
