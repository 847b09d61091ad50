"""The path that works under every rule. It sees only the rows and columns of a program."""
