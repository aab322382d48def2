"""`packguard run`, and the worked examples of docs/behaviour.md through it."""

import json
from pathlib import Path

import pytest

LATENCY = 30e-6

# Part, end, changes, and the edges of CO and of DO.
EXAMPLES = [
    ("CW1073AAAS", 4, {1: "cell7: 4.5 V", 3: "cell7: 3.7 V"}, "0 2:z 3.2:0", "1"),
    ("CW1073AAAS", 3, {1: "cell7: 4.5V", 1.5: "cell7: 3.7V", 1.502: "cell7: 4.5V"}, "0 2:z", "1"),
    (
        "CW1073AAAS",
        3,
        {1: "cell7: 4.5V", 1.5: "cell7: 3.7V", 1.503: "cell7: 4.5V"},
        "0 2.503:z",
        "1",
    ),
    (
        "CW1073AAAS",
        3,
        {1: "cs: 0.6V, vm: 20V", 1.01: "cs: 0", 2: "vm: 0"},
        "0",
        "1 1.00024:0 2.12:1",
    ),
    ("CW1104ALAS", 1, {}, "1", "0 0.01:1"),
    (
        "CW1104ALAS",
        3,
        {1: "cs: 0.3 V, vm: 30 V", 1.01: "cs: 0", 2: "dctl: 3 V", 2.1: "dctl: 0 V"},
        "1",
        "0 0.01:1 1.0002:0 2.106:1",
    ),
    (
        "CW1274ALBS",
        41,
        {1: "cell1: 2.5 V, vm: 20 V", 40: "cell1: 2.9 V, vm: 0"},
        "1 34:0 40:1",
        "1 2:0 40.248:1",
    ),
    ("CW1274ALBS", 3, {1: "cs: -30 mV", 2: "cs: 0, vm: 1 V"}, "1 1.5:0 2.06:1", "1 1.5:0 2.06:1"),
]
PASSES = "part: CW1274ALBS\nuntil: 20 ms\nsteps: [{at: 10 ms, expect: {CO: 1}}]"
FAILS = PASSES.replace("CO: 1", "CO: 0")


def write(name, text):
    Path(name).write_text(text)
    return name


def wanted(text, latency):
    first, *changes = text.split()
    pairs = [change.split(":") for change in changes]
    return [[0, first], *([pytest.approx(float(t) + latency, abs=1e-10), v] for t, v in pairs)]


def check_examples(cli, sim, latency):
    files = []
    for number, (part, until, changes, _, _) in enumerate(EXAMPLES):
        steps = ", ".join(f"{{at: {t} s, set: {{{levels}}}}}" for t, levels in changes.items())
        files.append(write(f"{number}.yaml", f"part: {part}\nuntil: {until} s\nsteps: [{steps}]"))
    status, out, _ = cli("run", *files, "--sim", sim, "--json")
    runs = [json.loads(line) for line in out.splitlines()]
    assert (status, [run["scenario"] for run in runs]) == (0, files)
    for run, (_, _, _, co, do) in zip(runs, EXAMPLES, strict=True):
        assert run["passed"] is True
        assert run["pins"]["CO"] == wanted(co, latency)
        assert run["pins"]["DO"] == wanted(do, latency)
    assert list(runs[0]["pins"]) == ["CO", "DO", "DO_PWM", *(f"BAL{n}" for n in range(1, 8))]


def test_the_worked_examples_on_the_model(cli):
    check_examples(cli, "model", 0)


def test_the_worked_examples_on_the_rtl(cli, sim):
    check_examples(cli, sim, LATENCY)


def test_one_failing_file_fails_the_run_and_json_stays_json(cli):
    status, out, err = cli("run", write("a.yaml", FAILS), write("b.yaml", PASSES), "--json")
    assert status == 1
    assert [json.loads(line)["passed"] for line in out.splitlines()] == [False, True]
    assert "a.yaml:3: expected CO off (0) at 0.01 s" in err


def test_a_scenario_that_expects_nothing_passes_on_the_model(cli):
    assert cli("run", write("a.yaml", "part: CW1073AAAS\nuntil: 1 s"))[0] == 0


def test_a_bad_file_stops_the_run_before_any_other(cli):
    status, out, err = cli("run", write("a.yaml", PASSES), write("b.yaml", "part: CW1073AAS"))
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert "b.yaml:1" in err


def test_a_failure_on_the_rtl_repeats_with_waves(cli, sim):
    status, out, _ = cli("run", write("a b.yaml", FAILS), "--sim", sim)
    assert status == 1
    assert f"repeat: packguard run 'a b.yaml' --sim {sim} --waves" in out


@pytest.mark.slow
def test_waves_are_saved(cli, sim):
    status, out, _ = cli("run", write("a.yaml", PASSES), "--sim", sim, "--waves", "--json")
    assert status == 0
    assert Path(json.loads(out)["waves"]).stat().st_size > 0
