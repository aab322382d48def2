"""Open-circuit voltage against state of charge."""

from __future__ import annotations

from bisect import bisect_right
from itertools import pairwise

FULL_PPM = 1_000_000

Points = tuple[tuple[int, int], ...]
"""State of charge in parts per million, and microvolts. Both rise strictly."""


def _points(mv_by_percent: dict[int, int]) -> Points:
    return tuple((percent * 10_000, mv * 1_000) for percent, mv in mv_by_percent.items())


# Generic shapes in round numbers, so that results can be checked by hand. Neither is a real cell's.
CHEMISTRIES = {
    "li-ion": _points({0: 2500, 1: 3000, 3: 3300, 10: 3500, 30: 3620, 60: 3800, 100: 4200}),
    "lfp": _points(
        {0: 2000, 1: 2600, 3: 2950, 10: 3200, 30: 3270, 90: 3330, 97: 3380, 99: 3450, 100: 3600}
    ),
}


class Curve:
    """Straight lines between the points. The outer two run on, but never below 0 V."""

    def __init__(self, points: Points) -> None:
        self._lines = []
        for (soc0, uv0), (soc1, uv1) in pairwise(points):
            slope = (uv1 - uv0) / (soc1 - soc0)
            self._lines.append((soc0 / FULL_PPM, uv0 / 1e6, slope))
        self._corners = [soc for soc, _, _ in self._lines[1:]]

    def at(self, soc: float) -> tuple[float, float]:
        """The voltage, and its slope in volts for a whole charge."""
        start, start_v, slope = self._lines[bisect_right(self._corners, soc)]
        volts = start_v + slope * (soc - start)
        return (volts, slope) if volts > 0 else (0.0, 0.0)

    def soc_at(self, volts: float) -> float:
        index = bisect_right(self._lines, volts, lo=1, key=lambda line: line[1]) - 1
        start, start_v, slope = self._lines[index]
        return start + (volts - start_v) / slope
