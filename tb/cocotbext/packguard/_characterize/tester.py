"""The tester: it holds levels on a design's inputs and times what the pins do."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from packguard._inputs import Inputs, Stimulus
from packguard._parts.device import Device
from packguard._trace import Trace, index_at

from .sheet import Verdict


class Hold(NamedTuple):
    inputs: Inputs
    duration_ns: int


History = tuple[Hold, ...]
"""What a design is given from power-up on."""

Steps = Mapping[str, int]
"""How finely a search resolves `cell`, `cs`, `vm`, `control`, `temp` and `time`."""

EXACT: Steps = dict.fromkeys(("cell", "cs", "vm", "control", "temp", "time"), 1)


@dataclass(frozen=True)
class Subject:
    """A design in the socket. All that can be learnt of it comes through `play`."""

    name: str
    play: Callable[[Stimulus, int], Trace]
    """Runs a stimulus from power-up until a time."""
    steps: Steps = field(default_factory=lambda: EXACT)
    finer: bool = True
    """Whether its inputs can be set more finely than `steps`, to settle a reading at a limit."""
    clock_period_ps: int = 1000
    """Inputs change on whole periods, so that a delay counts from when the design is given one."""
    shifts_ns: tuple[int, ...] = (0,)
    """Each delay is timed once for each of these later starts, in case its timer is prescaled."""
    fixed_latency: bool = False
    """Every edge is known to be late by the same time, which may therefore be taken off."""
    in_bench: frozenset[str] = frozenset()
    """Thresholds that the bench applies, because the design is given only their outcome."""
    waived: frozenset[str] = frozenset()


class NoReadingError(Exception):
    """Why a figure has no value."""

    def __init__(self, verdict: Verdict, note: str) -> None:
        super().__init__(note)
        self.verdict = verdict
        self.note = note


class Tester:
    """`device` is the part with its typical die, whatever die the subject has."""

    def __init__(self, device: Device, subject: Subject) -> None:
        self.trials = 0
        self.simulated_ns = 0
        self._device = device
        self._play = subject.play
        self._period_ps = subject.clock_period_ps
        self._traces: dict[History, Trace] = {}

    def is_on(self, history: History, pin: str) -> bool:
        """Whether a pin is on at the end."""
        return self._states(history, pin, self._end_ns(history))[0][1]

    def reaction(self, before: History, then: History, pin: str, on: bool) -> int | None:
        """How long after `before` the pin went on, or off; None if it did not during `then`."""
        start_ns = self._end_ns(before)
        (_, was_on), *changes = self._states((*before, *then), pin, start_ns - 1)
        if was_on == on:
            raise NoReadingError("missing", f"{pin} was {word(on)} before the test began")
        return changes[0][0] - start_ns if changes else None

    def _states(self, history: History, pin: str, from_ns: int) -> list[tuple[int, bool]]:
        """The pin's state at a time, and then each change."""
        trace = self._trace(history)
        if pin not in trace:
            raise NoReadingError("missing", f"the design has no {pin} pin")
        meaning = {self._device.level(pin, on): on for on in (False, True)}
        edges = trace[pin][index_at(trace[pin], from_ns) :]
        for _, level in edges:
            if level not in meaning:
                raise NoReadingError("fail", f"{pin} was {level}, which is neither on nor off")
        return [(time_ns, meaning[level]) for time_ns, level in edges]

    def _trace(self, history: History) -> Trace:
        if history not in self._traces:
            changes = {self._end_ns(history[:n]): hold.inputs for n, hold in enumerate(history)}
            self._traces[history] = self._play(list(changes.items()), self._end_ns(history))
            self.trials += 1
            self.simulated_ns += self._end_ns(history)
        return self._traces[history]

    def _end_ns(self, history: History) -> int:
        length_ps = 1000 * sum(hold.duration_ns for hold in history)
        return -(-length_ps // self._period_ps) * self._period_ps // 1000


def word(on: bool) -> str:
    return "on" if on else "off"
