"""Work that grows with the auction. It may run in a reader process, so it imports no server."""
