"""What can be measured: the model, our RTL and a user's design."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from typing import TYPE_CHECKING

from packguard._inputs import Stimulus
from packguard._parts.device import Device
from packguard._scenario.scenario import make_scenario
from packguard._trace import Trace
from packguard._units import US

from .._pinmap.spec import input_keys
from .._pinmap.thresholds import thresholds
from .._regress.worker import Worker
from .._rtl import grid
from .tester import Steps, Subject

if TYPE_CHECKING:
    from .._pinmap.pinmap import PinMap
    from .._pinmap.wiring import MappedWiring
    from .._regress.user_design import UserDesign

# These fall on well spread phases of a tick of 1, 10 or 100 ms.
_SHIFTS_NS = (0, 33_330 * US, 66_670 * US)
_CONTROL_LEVELS = frozenset({"vctl_high", "vctl_low", "vctl_band"})


def model(worker: Worker, device: Device, waived: frozenset[str] = frozenset()) -> Subject:
    return Subject(f"the model{_die(device)}", _player(worker, device), waived=waived)


def own_rtl(worker: Worker, device: Device, waived: frozenset[str] = frozenset()) -> Subject:
    """It has no levels between its converters' steps, and logic levels on its control inputs."""
    return Subject(
        f"packguard's RTL{_die(device)}",
        _player(worker, device),
        _steps(grid.Grid().period_ns),
        finer=False,
        fixed_latency=True,
        in_bench=_CONTROL_LEVELS,
        waived=waived,
    )


def users_design(worker: Worker, design: UserDesign) -> Subject:
    """Nothing is assumed of its latency or its timers, which may run on a slow tick."""
    wiring, spec = design.wiring, design.wiring.spec
    in_bench = {flag.threshold.replace("_release", "_hyst") for flag in spec.flags}
    in_bench |= {f"{name}_hyst" for name in in_bench}
    if wiring.binding.switches.keys() & spec.device.family.controls:
        in_bench |= _CONTROL_LEVELS
    period_ps = wiring.clock_period_ps if wiring.clocked else 1000
    play, traces = _player(worker, spec.device), {}

    def play_once(stimulus: Stimulus, until_ns: int) -> Trace:
        """Levels that give the same codes and flags need only one run."""
        key = (*wiring.stimulus(make_scenario(spec.device, stimulus, until_ns)), until_ns)
        if key not in traces:
            traces[key] = play(stimulus, until_ns)
        return traces[key]

    return Subject(
        design.rtl.top,
        play_once,
        _steps(max(US, -(-period_ps // 1000))),
        clock_period_ps=period_ps,
        shifts_ns=_SHIFTS_NS,
        in_bench=frozenset(in_bench),
        waived=spec.waived | _said_to_lack(design.wiring),
    )


def _said_to_lack(wiring: MappedWiring) -> set[str]:
    """A pin map's `temp: none` waives the functions that need the pin."""
    binding, device = wiring.binding, wiring.spec.device
    levels = [level for level in thresholds(device).values() if level.input in input_keys(device)]
    lacking = {level.function for level in levels if not binding.senses(level.input)}
    present = {
        "open_wire": binding.senses("open"),
        "dips": binding.senses("cells"),
        "balancing": "bal" in binding.outputs,
        "dctrl": "do_pwm" in binding.outputs,
    }
    return lacking | {function for function, has_pin in present.items() if not has_pin}


def clipping(pins: PinMap) -> PinMap:
    """The tests overdrive each input, which should take an ADC to the end of its range."""
    clipped = copy(pins)
    ports = {key: pin and replace(pin, clip=True) for key, pin in pins._spec.pins.items()}
    clipped._spec = replace(pins._spec, pins=ports)
    return clipped


def _steps(time_ns: int) -> Steps:
    return {
        "cell": grid.CELL_STEP_UV,
        "cs": grid.CS_STEP_UV,
        "vm": grid.VM_STEP_UV,
        "control": grid.VM_STEP_UV,
        "temp": grid.TEMP_STEP_MC,
        "time": time_ns,
    }


def _player(worker: Worker, device: Device) -> Callable[[Stimulus, int], Trace]:
    def play(stimulus: Stimulus, until_ns: int) -> Trace:
        return worker.judge(make_scenario(device, stimulus, until_ns, "characterize")).trace

    return play


def _die(device: Device) -> str:
    return f", {device.die} die" if isinstance(device.die, str) else f", random die {device.die}"
