"""One run as the data that assets/plot.js draws: panels of inputs, then a lane for each pin."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from packguard._inputs import Stimulus
from packguard._parts.device import Device
from packguard._trace import Edges

from ..._check.checker import Exhibit
from .document import Page
from .thinning import MOST_POINTS, telling_rows, thin_edges

if TYPE_CHECKING:
    from packguard._pack.history import PackRun

_MOST_MARKS = 200


class Panel(NamedTuple):
    """`steps` is how many of a level's integer steps make one `unit`."""

    title: str
    unit: str
    steps: int
    figures: tuple[str, ...] = ()


CELLS = Panel("Cells", "V", 1_000_000, ("voc", "vocr", "vbal", "vodr", "vod", "vlv", "vow"))
CS = Panel("CS", "mV", 1000, ("vshr", "vec2", "vec1", "vdch", "vcoc"))
VM = Panel("VM", "V", 1_000_000, ("vld", "vchg_rm"))
TEMP = Panel(
    "Temperature", "°C", 1000, ("discharge_hot", "charge_hot", "charge_cold", "discharge_cold")
)
CURRENT = Panel("Current into the pack", "A", 1_000_000)
_CONTROLS = Panel("Controls", "V", 1_000_000, ("vctl_high", "vctl_low", "vctl_band"))
_WIRES = Panel("Open wires", "", 1)
_CHARGE = Panel("State of charge", "%", 10_000)
_SUPPLY = Panel("VDD", "V", 1_000_000, ("vdd_min", "v0v"))


Levels = Mapping[str, Sequence[int | None]]
"""Each curve's levels, by its name. None is a floating pin."""


Lane = tuple[str | int | None, ...]
"""A pin's levels when off and on, then where its design, model, window and causes are stored."""


class Curves(NamedTuple):
    """Curves on one time axis. Unless they are `sloped`, each level holds until the next."""

    times_ns: Sequence[int]
    levels: Levels
    sloped: bool = False


class Mark(NamedTuple):
    time_ns: int
    pin: str
    text: str


class Plotter:
    """`origin_ns` is what the time axis reads at power-up."""

    def __init__(
        self, page: Page, device: Device, until_ns: int, marks: Sequence[Mark], origin_ns: int = 0
    ) -> None:
        self._page = page
        self._device = device
        self._until_ns = until_ns
        self._marks = marks[:_MOST_MARKS]
        self._marks_ns = [mark.time_ns for mark in self._marks]
        self._origin_ns = origin_ns
        self._thinned = False

    def store(
        self,
        panels: Mapping[Panel, Curves],
        exhibit: Exhibit,
        mark_word: str,
        by_windows: bool = False,
    ) -> int:
        """Gives the plot's index. The design was judged `by_windows`, or else by the model."""
        pins = dict.fromkeys([*exhibit.model, *exhibit.design])
        quiet = [pin for pin in pins if _never_bleeds(exhibit, pin)]
        unchecked = " (in the model)" if exhibit.design and set(quiet) - set(exhibit.design) else ""
        marked = {mark.pin for mark in self._marks}
        lanes: dict[tuple[str, Lane], list[str]] = {}
        for pin in (pin for pin in pins if pin not in quiet):
            # Bleed switches that do the same share a lane.
            own = "" if pin[3:].isdecimal() and pin not in marked else pin
            lanes.setdefault((own, self._lane(exhibit, pin)), []).append(pin)
        return self._page.store(
            {
                "panels": [self._panel(panel, curves) for panel, curves in panels.items()],
                "lanes": [self._page.share((_run_of(n), *lane)) for (_, lane), n in lanes.items()],
                "quiet": self._page.share(_run_of(quiet) + unchecked if quiet else ""),
                "until": self._until_ns,
                "origin": self._origin_ns,
                "marks": self._marks,
                "markWord": mark_word,
                "byWindows": by_windows,
                "thinned": self._thinned,
            }
        )

    def _panel(self, panel: Panel, curves: Curves) -> int:
        share, alike = self._page.share, dict[int, list[str]]()
        for name, levels in curves.levels.items():
            alike.setdefault(self._curve(curves, levels), []).append(name)
        limits = share(_limits(self._device, panel))
        named = tuple((_run_of(names), index) for index, names in alike.items())
        return share((panel.title, panel.unit, panel.steps, curves.sloped, limits, named))

    def _curve(self, curves: Curves, levels: Sequence[int | None]) -> int:
        times = curves.times_ns
        if not isinstance(levels, list | tuple):  # a log's column, as an array
            times, levels = self._thin(times, levels)
        if levels.count(levels[0]) == len(levels):
            return self._page.share(((0, levels[0]),))
        if not curves.sloped:
            rows = [n for n, level in enumerate(levels) if not n or level != levels[n - 1]]
            times, levels = [times[n] for n in rows], [levels[n] for n in rows]
        if len(times) > MOST_POINTS and isinstance(curves.times_ns, list):
            times, levels = self._thin(times, levels)
        return self._page.share(tuple(zip(times, levels, strict=True)))

    def _thin(
        self, times: Sequence[int], levels: Sequence[int | None]
    ) -> tuple[list[int], list[int | None]]:
        self._thinned = True
        rows = telling_rows(times, levels, self._marks_ns).tolist()
        kept = [None if (level := levels[row]) is None else int(level) for row in rows]
        return [int(times[row]) for row in rows], kept

    def _lane(self, exhibit: Exhibit, pin: str) -> Lane:
        traces = (exhibit.design, exhibit.model, exhibit.windows, exhibit.causes)
        stored = [self._edges(trace[pin]) if pin in trace else None for trace in traces]
        levels = self._device.level(pin, False), self._device.level(pin, True)
        return (*levels, *stored)

    def _edges(self, edges: Edges) -> int:
        kept = thin_edges(edges, self._until_ns, self._marks_ns)
        self._thinned |= len(kept) < len(edges)
        return self._page.share(tuple(kept))


@lru_cache(maxsize=256)
def _limits(device: Device, panel: Panel) -> tuple[tuple[int, int, int, str], ...]:
    """Each threshold as its typical value, its least, its greatest and its symbol."""
    found = set()
    for figures in device.figures:
        for name in filter(figures.__contains__, panel.figures):
            f = figures[name]
            if name != "vow" or "vlv" not in figures:  # else the two are one level
                found.add((f.typ, f.min, f.max, f.meaning.symbol))
            if back := figures.get(f"{name}_hyst"):
                sign = 1 if name.endswith("cold") else -1
                ends = [t + sign * h for t in (f.min, f.max) for h in (back.min, back.max)]
                symbol = f"{f.meaning.symbol} release"
                found.add((f.typ + sign * back.typ, min(ends), max(ends), symbol))
    return tuple(sorted(found, reverse=True))


def stimulus_panels(
    device: Device, stimulus: Stimulus, pack: PackRun | None = None
) -> dict[Panel, Curves]:
    times = [time_ns for time_ns, _ in stimulus]
    rows = [inputs for _, inputs in stimulus]
    wires = sorted({wire for inputs in rows for wire in inputs.open_wires})
    panels: dict[Panel, Levels] = {
        CELLS: _numbered("cell", (inputs.cells_uv for inputs in rows)),
        _SUPPLY: _low_supplies(device, [inputs.cells_uv for inputs in rows]),
        CS: {"cs": [inputs.cs_uv for inputs in rows]},
        VM: {"vm": [inputs.vm_uv for inputs in rows]},
        TEMP: _numbered("temp", (inputs.temps_mc for inputs in rows)),
        _WIRES: {f"VC{w}": [int(w in inputs.open_wires) for inputs in rows] for w in wires},
        _CONTROLS: {
            name: [getattr(inputs, f"{name}_uv") for inputs in rows]
            for name in device.family.controls
        },
    }
    held = {panel: Curves(times, levels) for panel, levels in panels.items() if levels}
    if pack is None:
        return held
    circuit = _pack_panels(pack)
    return circuit | {panel: curves for panel, curves in held.items() if panel not in circuit}


def _pack_panels(pack: PackRun) -> dict[Panel, Curves]:
    """The stimulus of a pack has only the changes that the chip could notice."""
    times = [time_ns for time_ns, _ in pack.history]
    points = [point for _, point in pack.history]

    def millionths(values: Iterable[float]) -> list[int]:
        return [round(value * 1e6) for value in values]

    panels: dict[Panel, Levels] = {
        CURRENT: {"current": millionths(point.current_a for point in points)},
        CELLS: _numbered("cell", (millionths(point.cells_v) for point in points)),
        _CHARGE: _numbered("soc", (millionths(point.socs) for point in points)),
        CS: {"cs": millionths(point.cs_v for point in points)},
        VM: {"vm": millionths(point.vm_v for point in points)},
    }
    return {panel: Curves(times, levels, sloped=True) for panel, levels in panels.items()}


def _low_supplies(device: Device, rows: list[tuple[int, ...]]) -> dict[str, Sequence[int]]:
    """Each chip's VDD, if one comes near enough to its minimum to matter."""
    supplies, first = [], 0
    for count in device.board.cells:
        supplies.append([sum(cells[first : first + count]) for cells in rows])
        first += count
    near = min(map(min, supplies)) <= device.figures[0]["vdd_min"].max * 1.1
    return _numbered("vdd", zip(*supplies, strict=True)) if near else {}


def _numbered(stem: str, rows: Iterable[Sequence[int]]) -> dict[str, Sequence[int]]:
    columns = list(zip(*rows, strict=True))
    if len(columns) == 1:
        return {stem: columns[0]}
    return {f"{stem}{number}": column for number, column in enumerate(columns, 1)}


def _run_of(names: list[str]) -> str:
    """`cell1–6` for neighbours, `cell1, 3, 4` for others of a kind, and otherwise a list."""
    stem = names[0].rstrip("0123456789")
    numbers = [int(n[len(stem) :]) for n in names if n.removeprefix(stem).isdecimal()]
    if len(names) > 2 and len(numbers) == len(names) == numbers[-1] - numbers[0] + 1:
        return f"{names[0]}–{numbers[-1]}"
    return ", ".join([names[0], *(name.removeprefix(stem) for name in names[1:])])


def _never_bleeds(exhibit: Exhibit, pin: str) -> bool:
    """Every window starts with a moment in which the pin may settle."""
    if not pin.startswith("BAL") or pin not in exhibit.model:
        return False
    window = exhibit.windows.get(pin, [(0, "0")])
    stays_off = all(
        list(trace.get(pin, [(0, "0")])) == [(0, "0")] for trace in (exhibit.design, exhibit.model)
    )
    return stays_off and len(window) <= 2 and window[-1][1] == "0"
