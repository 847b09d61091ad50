"""Sales of many units of a few items: knapsacks in several dimensions, with or without XOR packages."""
