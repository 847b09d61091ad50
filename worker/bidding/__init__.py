"""A worker's part in rounds and live bidding: provisional awards, feedback and prices to win."""
