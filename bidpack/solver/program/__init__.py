"""Integer programs of any shape. Floats only propose: each solution and price bound is checked exactly."""
