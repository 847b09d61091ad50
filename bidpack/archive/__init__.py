"""The record of an open auction: the bids that stand in it, its archive, and the check of that archive."""
