"""Auctions of any kind: from the model to `solver.program`, and back."""
