"""The window check: what every chip inside the datasheet's limits must do, and may do."""
