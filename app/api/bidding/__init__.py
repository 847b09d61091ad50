"""Rounds and live bidding, as the API serves them: binding bids, feedback, quotes and events."""
