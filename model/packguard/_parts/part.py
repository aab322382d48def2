"""A part: a family with the thresholds, delays and switches that were ordered."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from packguard._parts.family import Family
from packguard._parts.figure import MEANINGS

CHOICES = (
    *("voc", "vocr", "vod", "vodr", "vbal", "vec1", "vec2", "vshr", "vcoc", "vlv"),
    *("toc", "tod", "tcoc"),
)
OPTIONAL_CHOICES = ("vbal", "vcoc", "tcoc", "vlv")
SWITCHES = ("discharge_cold", "temperature_load_lock", "release_on_charger_removal")


@dataclass(frozen=True)
class Part:
    """A catalogue or custom part. Get one from `find_part` or `custom_part`."""

    name: str
    _family: Family
    _choices: Mapping[str, int]
    """The typical values that the part number picks; a function that it lacks has none."""
    _switches: frozenset[str]
    _base: str
    """The catalogue part that this is, or was derived from."""

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return f"<part {self.name}>"

    @property
    def family(self) -> str:
        """`CW1073`, `CW1104` or `CW1274`."""
        return self._family.name

    def as_dict(self) -> dict[str, str | float | None]:
        """Name, family, and typical values in volts and seconds; None for a missing function."""
        typical = {
            key: MEANINGS[key].unit.to_si(self._choices[key]) if key in self._choices else None
            for key in CHOICES
        }
        return {"name": self.name, "family": self.family, **typical}
