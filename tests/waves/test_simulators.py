"""Waves that real simulators write."""

import json
import random
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from cocotbext.packguard._cli import main

BENCH = """\
`timescale 1ms / 1us
module tb;
  reg rst_n = 0, pull = 1;
  reg [6:0] bal = 0;
  wire co = pull ? 1'b0 : 1'bz;
  initial begin
    $dumpfile("waves.fst");
    $dumpvars;
    #10 rst_n = 1;
    #1030 bal[6] = 1;
    #870 pull = 0;
    #`REST $finish;
  end
endmodule
"""

needs_icarus = pytest.mark.skipif(not shutil.which("iverilog"), reason="Icarus is not installed")


def fst(rest_ms=1100, kind="-fst"):
    Path("tb.v").write_text(BENCH)
    subprocess.run(["iverilog", f"-DREST={rest_ms}", "tb.v"], check=True)
    subprocess.run(["vvp", "a.out", kind], check=True, capture_output=True)
    return Path("waves.fst")


@needs_icarus
@pytest.mark.parametrize("kind", ["-fst", "-fst-space", "-vcd"])
def test_icarus_waves_and_their_end(check, kind):
    verdict = check(fst(1100, kind), scenario="oc1073.yaml")
    assert verdict["passed"]
    assert verdict["pins"]["CO"] == [[0, "0"], [1.9, "z"]]
    assert verdict["pins"]["BAL7"] == [[0, "0"], [1.03, "1"]]
    (failure,) = check(fst(1099, kind), scenario="oc1073.yaml")["failures"]
    assert "ends 2.999 s after power-up" in failure["message"]


@needs_icarus
@pytest.mark.slow
def test_a_damaged_fst_never_crashes(refusal, capfd):
    whole, draw = fst().read_bytes(), random.Random(1)
    for length in (12, 330, len(whole) - 20):
        assert "this FST file is damaged or cut short" in refusal(whole[:length])
    for _ in range(12):
        at = draw.randrange(330, len(whole) - 4)
        Path("bad.fst").write_bytes(whole[:at] + draw.randbytes(4) + whole[at + 4 :])
        status = main(["check", "oc1073.yaml", "bad.fst"])
        assert capfd.readouterr().err.count("\n") == (status == 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sim", "part", "board"),
    [
        ("verilator", "CW1073AAAS", "{cells: 6}"),
        pytest.param("icarus", "CW1104ALAS", "{cells: 10}", marks=needs_icarus),
        pytest.param("icarus", "CW1274ALBS", "{cells: [4, 5]}", marks=needs_icarus),
    ],
)
def test_our_own_waves_need_no_flags(check, capfd, sim, part, board):
    Path("short.yaml").write_text(
        f"part: {part}\nboard: {board}\nuntil: 0.30001 s\nsteps:\n"
        "  - {at: 10 ms, set: {cell6: 4.2 V}}\n  - {at: 100.007 ms, set: {cs: 0.6 V, vm: 9 V}}\n"
        "  - {at: 110 ms, set: {cs: 0 V, vm: 0 V}}\n"
    )
    assert main(["run", "short.yaml", "--sim", sim, "--waves", "--json", "-j", "1"]) == 0
    run = json.loads(capfd.readouterr().out)
    verdict = check(Path(run["waves"]), scenario="short.yaml")
    assert (verdict["passed"], verdict["not_checked"]) == (True, [])
    assert [level for _, level in run["pins"]["DO"][-3:]] == ["1", "0", "1"]
    for pin, edges in run["pins"].items():
        assert [edge for edge in verdict["pins"][pin] if edge[0] > 30e-6] == edges[1:]


@needs_icarus
@pytest.mark.slow
def test_waves_of_a_users_design_need_only_its_pin_map(check, capfd):
    example = Path(__file__).parents[2] / "examples/adc_protector"
    scenario, pins = str(example / "stall.yaml"), f"--pins={example / 'pins.yaml'}"
    design = [f"--sources={example / 'guard.sv'}", "--top=guard", pins]
    assert main(["run", scenario, *design, "--sim=icarus", "--waves", "--json", "-j1"]) == 0
    printed = capfd.readouterr().out
    run = json.loads(printed)
    for trace in (Path(run["waves"]), printed):
        verdict = check(trace, pins, "--expect", scenario=scenario)
        assert (verdict["passed"], verdict["not_checked"]) == (True, [])
        for ours, theirs in zip(verdict["pins"]["DO"], run["pins"]["DO"], strict=True):
            assert ours == [pytest.approx(theirs[0], abs=2e-9), theirs[1]]


def test_the_manuals_session(capfd):
    manual = (Path(__file__).parents[2] / "docs/traces.md").read_text()
    for name, text in re.findall(r"`([\w.]+)`:\n\n```\w*\n(.*?)```", manual, re.DOTALL):
        Path(name).write_text(text)
    sessions = re.findall(r"```console\n\$ packguard (.*)\n([^`]*)```", manual)
    assert sessions
    for command, shown in sessions:
        main(shlex.split(command))
        assert capfd.readouterr().out == shown
