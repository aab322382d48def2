"""Pin maps: how the ports of somebody else's design stand for a chip's pins."""
