"""Version 2 of the integer program, which the solvers work on and new certificates speak of."""
