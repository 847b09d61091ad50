"""Auctions that are set packings: from the model to `solver.packing`, and back."""
