"""What code compiled by numba shares."""
