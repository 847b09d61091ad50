"""Following a sheet's plan to its lots and bids."""
