"""Weighted set packing: choose disjoint sets of the greatest total weight."""
