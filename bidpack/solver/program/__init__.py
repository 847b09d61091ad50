"""Integer programs of any shape. Floats only propose: each solution and dual bound is checked exactly."""
