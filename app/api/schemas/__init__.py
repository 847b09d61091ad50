"""Request and reply bodies, as the specification shows them."""
