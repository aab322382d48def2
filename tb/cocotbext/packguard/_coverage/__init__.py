"""Functional coverage: bins derived from the model's netlist, and the files that hold them."""
