"""Deciding what a sheet means: each row and column gets a role, or the user a question."""
