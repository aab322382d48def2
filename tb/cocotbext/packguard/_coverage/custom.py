"""Users' own bins and constraints, from the words of scenarios to the probe's sources."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from packguard._chip.kernel import FOREVER
from packguard._chip.logic import NO, YES
from packguard._errors import InputError, suggest
from packguard._inputs import Inputs, input_names, level_of, unit_of
from packguard._parts.device import Device
from packguard._units import SECOND, parse

from .bins import TICK_NS, Bin, Phase
from .logic import Term, at
from .space import Space

Levels = Mapping[str, object]


def read_range(name: str, value: object) -> tuple[int, int]:
    """A level, or a (low, high) pair in which None leaves that end open."""
    unit = SECOND if name == "for" else unit_of(name)
    ends = list(value) if isinstance(value, tuple | list) else [value, value]
    if len(ends) != 2 or any(isinstance(end, bool) for end in ends) or ends == [None, None]:
        raise InputError(f"{name} is {value!r}; give a level, or a pair (low, high)")
    low, high = (
        limit if end is None else parse(end, unit)
        for end, limit in zip(ends, (-FOREVER, FOREVER), strict=True)
    )
    if low > high:
        raise InputError(f"{name} runs from {unit.show(low)} down to {unit.show(high)}; swap them")
    return low, high


def custom_bin(space: Space, name: str, phases: Sequence[Levels], clause: str) -> Bin:
    if not phases or not all(isinstance(phase, Mapping) and phase for phase in phases):
        raise InputError(f"the bin {name!r} needs phases, like {{'overcharge': True}}")
    try:
        return Bin(name, clause, tuple(_phase(space, phase) for phase in phases))
    except InputError as error:
        raise InputError(f"in the bin {name!r}, {error.cause}") from None


def _phase(space: Space, levels: Levels) -> Phase:
    probe, stack = space.probe, space.probe.stacks[0]
    states = {
        name: probe.source(k.output) for name, k in probe.netlist.chips[0].circuit.latches.items()
    }
    states |= {**probe.pins, "powered": stack.powered}
    states |= {f"open{number}": wire for number, wire in enumerate(probe.wires)}
    analog = {f"cell{number}": cell for number, cell in enumerate(probe.cells, 1)}
    analog |= {"highest": stack.highest, "lowest": stack.lowest, "vdd": stack.vdd}
    analog |= {"cs": probe.cs, "vm": probe.vm, "temp": stack.temp, **probe.controls}
    terms: list[Term] = []
    least_ns, most_ns = 0, FOREVER
    for name, value in {"powered": True, **levels}.items():
        if name == "for":
            least_ns, most_ns = read_range(name, value)
            most_ns = most_ns if isinstance(value, tuple | list) else FOREVER
        elif name in states and isinstance(value, bool):
            source = states[name]
            terms.append(at(source, value if source in probe.wires else YES if value else NO))
        elif name in analog:
            terms.append((analog[name], *read_range(name, value)))
        elif name in states:
            raise InputError(f"{name} is {value!r}; write True or False")
        else:
            known = suggest(str(name), [*states, *analog, "for"])
            raise InputError(f"the {space.device.part.name} has no {name!r}; {known}")
    least_ns = max(0, least_ns + -least_ns % TICK_NS)
    if least_ns > most_ns:
        raise InputError(f"no whole number of {SECOND.show(TICK_NS)} clocks fits its time")
    return Phase(tuple(terms), least_ns, most_ns)


def in_base_units(device: Device, inputs: Inputs) -> dict[str, object]:
    """The levels by a scenario's names, in volts and °C. A floating pin is None."""
    levels: dict[str, object] = {}
    for name in input_names(device):
        level = level_of(inputs, name)
        if isinstance(level, frozenset):
            levels[name] = sorted(level)
        elif isinstance(level, tuple):
            levels[name] = [unit_of(name).to_si(each) for each in level]
        else:
            levels[name] = None if level is None else unit_of(name).to_si(level)
    return levels
