"""Near-Boolean functions, after Giovanni Rossi."""
