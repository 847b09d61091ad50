"""Weighted set covering: choose the cheapest sets that hold every element."""
