"""Reading the cells of an xlsx workbook.

The libraries do not fit uploads that money depends on: calamine aborts the process on a small workbook with
two far-apart cells and gives error cells as blanks, and openpyxl is several times too slow.
"""
