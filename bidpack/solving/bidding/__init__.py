"""For rounds and live bidding: the provisional award, and the price that would beat it."""
