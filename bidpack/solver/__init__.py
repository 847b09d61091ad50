"""The default solver, `auto`: it works on integers and arrays alone."""
