"""Replay: a measured log as the levels on a chip's pins, and what the chip makes of them."""
