"""What Redis holds: records, documents, leases and the Lua scripts that change them."""
