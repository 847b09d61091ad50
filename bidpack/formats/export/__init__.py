"""A result as a spreadsheet. Names stay text, and amounts keep every digit."""

from bidpack.formats.export.csv import result_csv
from bidpack.formats.export.own_awards import award_sheets
from bidpack.formats.export.xlsx import result_xlsx

__all__ = ["award_sheets", "result_csv", "result_xlsx"]
