"""Part figures: the datasheets as data, and a part on its board."""
