"""The certificate of a result, and its check. Nothing here imports a solver or numba."""
