"""Custom parts: a catalogue part with some of its ordered figures changed."""

from __future__ import annotations

import warnings
from dataclasses import replace

from packguard._errors import InputError, PackguardWarning, suggest
from packguard._parts.catalogue import catalogue, find_part
from packguard._parts.figure import MEANINGS
from packguard._parts.part import CHOICES, OPTIONAL_CHOICES, SWITCHES, Part
from packguard._units import SECOND, VOLT, S, parse

# The first of each pair must lie below the second.
_ORDER = (
    ("vocr", "voc"),
    ("vod", "vodr"),
    ("vodr", "voc"),
    ("vod", "vocr"),
    ("vlv", "vod"),
    ("vod", "vbal"),
    ("vec1", "vec2"),
    ("vec2", "vshr"),
)
_LONGEST_DELAY_NS = 60 * S
_HIGHEST_SENSE_UV = 3_000_000
_HIGHEST_CELL_UV = 10_000_000


def custom_part(base: str | Part, **changes: str | float | bool | None) -> Part:
    """`base` with other typical values or switches: `custom_part("CW1104ALAS", vbal="4.125 V")`.

    None removes an optional function. A value that the datasheet does not offer draws a
    `PackguardWarning`; values that contradict each other raise `InputError`.
    """
    part = find_part(base) if isinstance(base, str) else base
    for key, value in changes.items():
        part = with_change(part, key, value)
    return finish(part)


def with_change(part: Part, key: str, value: str | float | bool | None) -> Part:
    """`part` with one key changed and that key alone checked. `finish` checks the whole."""
    if key in SWITCHES:
        return replace(part, _switches=_switched(part, key, value))
    if key not in CHOICES:
        raise InputError(f"a custom part has no key {key!r}; {suggest(key, CHOICES + SWITCHES)}")
    choices = dict(part._choices)
    if value is None:
        if key not in OPTIONAL_CHOICES:
            raise InputError(f"every {part.family} has {key}; give it a value or leave the key out")
        choices.pop(key, None)
    elif key not in part._family.rows:
        raise InputError(f"the {part.family} has no {MEANINGS[key].text}; remove {key}")
    else:
        choices[key] = parse(value, MEANINGS[key].unit)
        _check_size(key, choices[key])
        _warn_if_not_offered(part, key, choices[key])
    return replace(part, _choices=choices)


def finish(part: Part) -> Part:
    """The changed part under its own name, once its figures are found to agree."""
    choices = dict(part._choices)
    base = find_part(part._base)
    if "vcoc" not in choices:
        # Removing vcoc takes the base's delay with it, but a delay that was asked for is a slip.
        if choices.pop("tcoc", None) not in (None, base._choices.get("tcoc")):
            raise InputError("tcoc needs its threshold; add vcoc: -20 mV, or remove both")
    elif "tcoc" not in choices:
        raise InputError("vcoc needs its delay; add tcoc: 0.5 s, or remove both")
    for lower, upper in _ORDER:
        if lower in choices and upper in choices and choices[lower] >= choices[upper]:
            raise InputError(
                f"{lower} ({VOLT.show(choices[lower])}) must be below "
                f"{upper} ({VOLT.show(choices[upper])}); change one of them"
            )
    if (choices, part._switches) == (base._choices, base._switches):
        return base
    return replace(part, name=f"{base.name}-custom", _choices=choices)


def changes_from_base(part: Part) -> dict[str, str | bool | None]:
    """The keys that make `part` out of its base, as `custom_part` takes them."""
    base = find_part(part._base)
    changes: dict[str, str | bool | None] = {}
    for key in CHOICES:
        value = part._choices.get(key)
        if value != base._choices.get(key):
            changes[key] = None if value is None else MEANINGS[key].unit.show(value)
    return changes | {key: key in part._switches for key in sorted(part._switches ^ base._switches)}


def _switched(part: Part, key: str, value: object) -> frozenset[str]:
    if not isinstance(value, bool):
        raise InputError(f"{key} is a switch; write true or false, not {value!r}")
    if value and key not in part._family.switches:
        raise InputError(f"the {part.family} has no {key} option; remove it")
    if not value and part._family.switches.get(key):
        _warn(f"the datasheet offers no {part.family} without {key}")
    return part._switches | {key} if value else part._switches - {key}


def _check_size(key: str, value: int) -> None:
    unit = MEANINGS[key].unit
    if unit is SECOND:
        low, high = 0, _LONGEST_DELAY_NS
    elif key == "vcoc":
        low, high = -_HIGHEST_SENSE_UV, 0
    else:
        low, high = 0, _HIGHEST_SENSE_UV if key in ("vec1", "vec2", "vshr") else _HIGHEST_CELL_UV
    if value == 0 or not low <= value <= high:
        raise InputError(
            f"{key} is {unit.show(value)}, but must lie between {unit.show(low)} and "
            f"{unit.show(high)}; check its sign and unit"
        )


def _warn_if_not_offered(part: Part, key: str, value: int) -> None:
    siblings = [other for other in catalogue() if other.family == part.family]
    offered = part._family.option_ranges.get(key)
    if offered is None or any(other._choices.get(key) == value for other in siblings):
        return
    if not any(_in_range(value, span) for span in offered.split()):
        spans = offered.replace(" ", ", ").replace("..", " to ").replace("/", " in steps of ")
        _warn(f"{key} of {VOLT.show(value)} is outside the {part.family}'s options ({spans} mV)")


def _in_range(value_uv: int, span: str) -> bool:
    ends, _, step = span.partition("/")
    first, _, last = ends.partition("..")
    first_uv, last_uv = int(first) * 1000, int(last or first) * 1000
    on_step = not step or (value_uv - first_uv) % (int(step) * 1000) == 0
    return first_uv <= value_uv <= last_uv and on_step


def _warn(text: str) -> None:
    warnings.warn(text, PackguardWarning, stacklevel=2)
