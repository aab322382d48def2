import json
from pathlib import Path

import pytest

from cocotbext.packguard._cli import main

LEGAL = '{"pins": {"CO": [[0, "1"], [2.2, "0"]]}}'


def test_what_run_prints_is_accepted(check, refusal, capfd):
    main(["run", "oc1073.yaml", "oc.yaml", "--json"])
    lines = capfd.readouterr().out
    verdict = check(lines, scenario="./oc.yaml")
    assert (verdict["passed"], verdict["not_checked"]) == (True, [])
    assert verdict["pins"] == json.loads(lines.splitlines()[1])["pins"]
    Path("other.yaml").write_text(Path("oc.yaml").read_text())
    assert "it holds 2 runs, and none" in refusal(lines, scenario="other.yaml")


def test_times_are_exact_and_the_last_level_holds(check):
    assert check(LEGAL)["passed"]
    assert not check(LEGAL.replace("2.2", "2.200000001"))["passed"]
    assert not check('{"pins": {"CO": [[0, "1"]]}}')["passed"]


def test_letter_case_numbers_and_encodings(check):
    text = '{"pins": {"co": [[0.0, 1], [22e-1, 0]], "Cchg": [[0, "0"]]}}'
    verdict = check(text.encode("utf-16"))
    assert verdict["pins"] == {"CO": [[0, "1"], [2.2, "0"]], "CCHG": [[0, "0"]]}


def test_a_run_that_decides_nothing_fails(check):
    Path("idle.yaml").write_text(
        "part: CW1274ALBS\nsteps: [{at: 0 s, set: {vm: 250 mV}}]\nuntil: 1 s\n"
    )
    (failure,) = check('{"pins": {"CCHG": [[0, "z"]]}}', scenario="idle.yaml")["failures"]
    assert failure["message"].startswith("nothing was decided")


def test_expectations_are_checked_on_request(check):
    text = Path("oc.yaml").read_text().replace("until", "  - {at: 2.1 s, expect: {CO: 0}}\nuntil")
    Path("oc.yaml").write_text(text)
    verdict = check(LEGAL)
    assert verdict["passed"]
    assert "only with --expect" in verdict["notes"][-1]
    assert not check(LEGAL, "--expect")["passed"]


def test_waivers_settling_and_limits(check):
    never_trips = '{"pins": {"CO": [[0, "1"]]}}'
    assert check(never_trips, "--waive", "overcharge")["passed"]
    slow_start = LEGAL.replace('[0, "1"]', '[0, "0"], [0.001, "1"]')
    assert [check(slow_start, "--settle", t)["passed"] for t in ("0.9ms", "1ms")] == [False, True]
    late = LEGAL.replace("2.2", "2.3")
    limits = [check(late, "--part=CW1104ALAS", "--limits", name) for name in ("25C", "full")]
    assert [verdict["passed"] for verdict in limits] == [False, True]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"pins": {}}', "none of CO, DO, CCHG and BAL was found"),
        ('{"CO": [[0, "1"]]}', 'no object called "pins"'),
        ("[1]", "a JSON trace is an object"),
        ('{"pins":\n{"CO": [[0, "1"],]}}', "trace:2: this is not valid JSON"),
        ('{"pins": {"CO": []}}', "needs a list that starts at power-up"),
        ('{"pins": {"CO": [[2, "0"]]}}', "no levels until 2 s"),
        ('{"pins": {"CO": [[0, "on"]]}}', "entry 1 of 'CO' has the level 'on'"),
        ('{"pins": {"CO": [[0, true]]}}', "has the level 'true'"),
        ('{"pins": {"CO": [[NaN, "1"]]}}', "not a number of seconds"),
        ('{"pins": {"CO": [[1e999999, "1"]]}}', "centuries"),
        ('{"pins": {"CO": [[0, "1"], [2, "0"], [1, "1"]]}}', "entry 3 of 'CO' is earlier"),
        ('{"pins": {"CO": [[0, "1"]], "CO": [[0, "0"]]}}', "'CO' is given twice"),
        ('{"pins": {"CO": [[0, "1"]], "co": [[0, "0"]]}}', "which differ"),
        pytest.param("[" * 100_000, "not a trace", id="deep"),
    ],
)
def test_bad_json(refusal, text, message):
    assert message in refusal(text)


def test_what_the_verdict_leaves_out_is_said(check):
    late = check('{"pins": {"CO": [[0, 1], [2, 0], [4, 1]], "D0": [[0, 1]]}}')
    assert late["passed"]
    assert "not checked: the edges of CO after 3 s" in late["notes"][1]
    assert late["notes"][2] == "not read as a pin of the CW1274ALBS: D0"
    text = Path("oc.yaml").read_text().replace("until", "  - {at: 2.1 s, expect: {DO: 0}}\nuntil")
    Path("oc.yaml").write_text(text)
    assert "not checked: what the scenario expects of DO" in check(LEGAL, "--expect")["notes"]


def test_a_single_bleed_switch_above_the_boards_cells_stays_off(check):
    Path("four.yaml").write_text("part: CW1274ALBS\nboard: {cells: 4}\nuntil: 1 s\n")
    trace = '{"pins": {"CO": [[0, 1]], "BAL7": [[0, 0], [0.5, 1]]}}'
    assert check(trace, scenario="four.yaml")["failures"][0]["pin"] == "BAL7"
