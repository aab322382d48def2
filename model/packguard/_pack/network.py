"""Solves for the voltage across branches whose currents are straight lines with limits."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf

Branch = tuple[float, float, float, float]
"""Siemens, the volts at which no current flows, and the least and the most amperes drawn."""


def line(ohms: float, volts: float, least: float = -inf, most: float = inf) -> Branch:
    return 1 / ohms, volts, least, most


def drawn(branches: Sequence[Branch], volts: float) -> float:
    total = 0.0
    for siemens, zero_v, least, most in branches:
        amperes = siemens * (volts - zero_v)
        total += least if amperes < least else most if amperes > most else amperes
    return total


def solve(branches: Sequence[Branch]) -> float:
    """Where the currents sum to 0. The sum must rise strictly, as the pack's own branches do."""
    corners = sorted(
        zero_v + limit / siemens
        for siemens, zero_v, least, most in branches
        for limit in (least, most)
        if -inf < limit < inf
    )
    below, above = -inf, inf
    for corner in corners:
        if drawn(branches, corner) >= 0:
            above = corner
            break
        below = corner
    # Between two corners each branch is either a line or a constant.
    inside = (below + above) / 2 if corners else 0.0
    if abs(inside) == inf:
        inside = below + 1 if inside > 0 else above - 1
    slope = offset = 0.0
    for siemens, zero_v, least, most in branches:
        amperes = siemens * (inside - zero_v)
        if least < amperes < most:
            slope += siemens
            offset += siemens * zero_v
        else:
            offset -= least if amperes <= least else most
    return min(max(offset / slope, below), above) if slope else inside
