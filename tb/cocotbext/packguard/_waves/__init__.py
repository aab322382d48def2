"""Recorded traces: reading VCD, FST and JSON, and finding a chip's pins in them."""
