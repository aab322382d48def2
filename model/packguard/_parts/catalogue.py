"""The part numbers in the three datasheets' catalogues."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cache

from packguard._errors import InputError, suggest
from packguard._parts.cw1073 import CW1073
from packguard._parts.cw1104 import CW1104
from packguard._parts.cw1274 import CW1274
from packguard._parts.family import Family
from packguard._parts.figure import MEANINGS
from packguard._parts.part import CHOICES, Part

FAMILIES = {family.name: family for family in (CW1073, CW1104, CW1274)}

_SWITCH_COLUMNS = {"cold": "discharge_cold", "lock": "temperature_load_lock"}


def family_named(name: str) -> Family:
    return FAMILIES[name]


def _read_catalogue(family: Family) -> Iterator[Part]:
    header, *lines = (line.split() for line in family.catalogue.strip().splitlines())
    for line in lines:
        row = dict(zip(header, line, strict=True))
        choices = {
            key: MEANINGS[key].unit.from_si(Fraction(row[key]))
            for key in CHOICES
            if row.get(key, "-") != "-"
        }
        switches = {name for name, on in family.switches.items() if on}
        switches |= {name for column, name in _SWITCH_COLUMNS.items() if row.get(column) == "Y"}
        yield Part(row["name"], family, choices, frozenset(switches), row["name"])


@cache
def catalogue() -> tuple[Part, ...]:
    """All catalogue parts, in the datasheets' order."""
    return tuple(part for family in FAMILIES.values() for part in _read_catalogue(family))


def find_part(name: str) -> Part:
    """The catalogue part with this number, in any letter case."""
    parts = {part.name: part for part in catalogue()}
    wanted = name.strip().upper()
    if wanted in parts:
        return parts[wanted]
    if wanted in FAMILIES:
        numbers = ", ".join(part.name for part in parts.values() if part.family == wanted)
        raise InputError(f"{wanted} is a family, not a part; choose from {numbers}")
    raise InputError(f"unknown part {name!r}; {suggest(wanted, parts)}")


def is_lfp(part: Part) -> bool:
    """Whether the part is for iron-phosphate cells, which rest too low to reach its VOC."""
    return part._choices["voc"] < 4_000_000
