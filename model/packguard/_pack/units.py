"""Units that only a pack needs. They take plain values, not expressions."""

from __future__ import annotations

from fractions import Fraction

from packguard._units import Unit, _spell

# Here `m` is milli, where on the board's resistors it is mega.
LOW_OHM = Unit(
    "resistance",
    "Ohm",
    -6,
    "5 mOhm",
    _spell("ohm ohms ω", "umk", k=1000, meg=10**6),
    ("k", "", "m"),
)
AMPERE_HOUR = Unit("capacity", "Ah", -6, "2.5 Ah", _spell("ah a·h", "um"), ("", "m"))
PERCENT = Unit("percentage", "%", -4, "50 %", {"%": Fraction(1)})
"""Its internal steps are parts per million."""
