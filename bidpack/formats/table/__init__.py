"""Bids in rows and columns, from delimited text or a workbook."""
