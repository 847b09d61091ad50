"""The sub-solves behind VCG and core payments, which on a packing share their work."""
