"""An open auction's logic: its lots, its bids, its log and its award.

All of it may run in a reader process, so it imports no server.
"""
