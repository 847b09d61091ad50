"""Taking in changes to open auctions by the time at which they were received, not read."""
