"""Tenders: auctions whose difficulty is which bidders win at all, and in which discount tier."""
