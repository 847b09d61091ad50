"""The solvers. They see integers and arrays, never a name or a decimal."""
