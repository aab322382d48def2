"""The golden model: `rules/` says what the chips do, in terms of the elements beside it."""
