"""The clock keeps its phase, whether or not it stops."""

import dataclasses
import random

import pytest

from cocotbext.packguard._sim.build import Design, build
from cocotbext.packguard._sim.process import SimulatorProcess

US = 1_000_000
WEEK = 7 * 86400 * 10**12
CLOCKS = 5  # toy.sv's default


def play(built, steps, until_ps, **options):
    with SimulatorProcess(built, "sim_server", **options) as process:
        return process.request(("play", steps, until_ps), 60)


def out_of_reset(period):
    return [(0, {"rst_ni": 0, "level_i": 0, "pass_i": 0}), (period, {"rst_ni": 1})]


def random_levels(period, count):
    """Level changes on, just before and just after both clock edges, and anywhere else."""
    draw = random.Random(1)
    half = period // 2
    steps = []
    cycle = 1
    for number in range(count):
        cycle += draw.randrange(1, 3 * CLOCKS)
        phase = draw.choice([0, 1, half - 1, half, half + 1, period - 1, draw.randrange(period)])
        steps.append((cycle * period + phase, {"level_i": 0 if number % 2 else 200}))
    return steps


def toy_by_definition(steps, period, until_ps):
    """The toy's edges, where a rising clock edge sees only the writes before it."""
    changes = [(0, "00")]
    count = 0
    for edge in range(period // 2, until_ps, period):
        level = next((values["level_i"] for time, values in reversed(steps) if time < edge), 0)
        count = count + 1 if level > 100 else 0
        watch = "01" if count >= CLOCKS else "00"
        if watch != changes[-1][1]:
            changes.append((edge, watch))
    return changes


@pytest.mark.parametrize(
    ("period", "plain_clock"), [(20 * US, True), (20 * US, False), (30_517_579, False)]
)
def test_edges_are_where_the_convention_puts_them(toy_design, simulator, period, plain_clock):
    built = build(dataclasses.replace(toy_design, clock_period_ps=period), simulator)
    steps = random_levels(period, 300)
    until_ps = steps[-1][0] + 10 * period
    expected = toy_by_definition(steps, period, until_ps)
    assert len(expected) > 100
    assert play(built, out_of_reset(period) + steps, until_ps, plain_clock=plain_clock) == expected


def test_weeks_of_rest_pass_and_outputs_follow_without_a_clock(toy):
    steps = [(WEEK + 7, {"pass_i": 1}), (10 * WEEK + 15 * US, {"level_i": 200})]
    assert play(toy, out_of_reset(20 * US) + steps, 11 * WEEK) == [
        (0, "00"),
        (WEEK + 7, "10"),
        (10 * WEEK + 110 * US, "11"),
    ]


DELAYS = """{timescale}
module delays(input clk_i, input real volts_i, input [99:0] wide_i,
              output [101:0] watch_o, output rest_o);
  reg late = 0, fell = 0;
  always @(posedge clk_i) late <= #{delay} volts_i > 1.5;
  always @(negedge clk_i) fell <= late;
  assign watch_o = {{wide_i, fell, late}};
  assign rest_o = 0;
endmodule
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("timescale", "delay"), [("", 3000), ("`timescale 1us/1us", 3), ("`timescale 1ns/1fs", 3000)]
)
def test_delays_reals_and_wide_ports_work_with_any_timescale(simulator, tmp_path, timescale, delay):
    source = tmp_path / "delays.sv"
    source.write_text(DELAYS.format(timescale=timescale, delay=delay))
    steps = [
        (0, {"volts_i": 0.0, "wide_i": 0}),
        (20 * US, {"volts_i": 1.6}),
        (55 * US, {"wide_i": 1 << 99}),
    ]
    changes = play(build(Design([source], "delays"), simulator), steps, 100 * US)
    assert [(time, int(bits, 2)) for time, bits in changes] == [
        (0, 0),
        (33 * US, 1),
        (40 * US, 3),
        (55 * US, 3 + (1 << 101)),
    ]
