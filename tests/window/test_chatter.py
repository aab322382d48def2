"""Pins on which legal chips differ may still not do what no one chip does."""

import pytest

from window.window_runs import judge, pins, scenario, verdict

# VBAL is 4.1 to 4.15 V, tBAL 2 to 64 ms, tOC and tOD 0.8 to 1.2 s and VCHG_RM 180 to 300 mV.
PART = "CW1274ALBS"


@pytest.mark.parametrize(
    ("level", "stop"),
    [("4.2 V", 1.01), ("4.125 V", 3), ("4.5 V", 3)],
    ids=["inside tBAL", "near VBAL", "overcharged"],
)
def test_a_bleed_switch_stops_only_for_a_cause(level, stop):
    run = scenario(PART, 4, (1, f"cell7: {level}"))
    assert verdict(run, pins(BAL7=["0", 1.005, "1"])) == []
    (found,) = verdict(run, pins(BAL7=["0", 1.005, "1", stop, "0", stop + 20e-6, "1"]))
    assert f"At {stop} s, BAL7 went off although nothing had happened" in found


def test_a_protection_may_stop_it_as_late_as_the_stop_delay():
    run = scenario(PART, 4, (1, "cell7: 4.5 V"))
    assert verdict(run, pins(CO=["1", 2, "0"], BAL7=["0", 1.005, "1", 2.064, "0"])) == []
    assert verdict(run, pins(CO=["1", 2, "0"], BAL7=["0", 1.005, "1", 2.07, "0"])) != []


def test_two_stuck_bleed_switches_fail_without_the_others_in_the_trace():
    run = scenario(PART, 2, (1, "cell1: 4.2 V, cell2: 4.2 V"))
    assert "neither BAL1 nor BAL2" in verdict(run, pins(BAL1=["0"], BAL2=["0"]))[0]
    assert verdict(run, pins(BAL1=["0"])) == []


def test_an_unused_channel_never_bleeds():
    run = scenario(PART, 1, board="{cells: 4}")
    assert verdict(run, pins(CO=["1"], BAL5=["0"])) == []
    assert "only 4 cells" in verdict(run, pins(CO=["1"], BAL5=["0", 0.5, "1"]))[0]


def test_cchg_follows_vm_at_once_or_not_at_all():
    run = scenario(PART, 3, (1, "vm: 250 mV"))
    assert verdict(run, pins(CCHG=["0"])) == verdict(run, pins(CCHG=["0", 1.0001, "z"])) == []
    assert "[control.cchg]" in verdict(run, pins(CCHG=["0", 2, "z"]))[0]


@pytest.mark.parametrize(("pin", "level"), [("CO", "4.5 V"), ("DO", "2 V")])
@pytest.mark.parametrize("cell", [9, 17])
def test_an_upper_chip_may_not_chatter(pin, level, cell):
    run = scenario(PART, 3, (1, f"cell{cell}: {level}"), board="{cells: 17}")
    assert verdict(run, pins(**{pin: ["1", 1.9, "0"]})) == []
    assert verdict(run, pins(**{pin: ["1", 1.9, "0", 2, "1", 2.1, "0"]})) != []


def test_an_edge_that_co_and_do_rule_out_says_so():
    run, bleed = scenario(PART, 6, (1, "open: [2], cell7: 4.2 V")), ["0", 1.01, "1", 5, "0"]
    assert verdict(run, pins(CO=["1", 5, "0"], DO=["1", 5, "0"], BAL7=bleed)) == []
    (found,) = verdict(run, pins(CO=["1"], DO=["1"], BAL7=bleed))
    assert "no cause that fits what CO and DO had shown" in found


def test_a_limit_that_is_far_off_is_not_blamed():
    run = scenario(PART, 2, (1, "cell1: 3.3 V"))
    assert verdict(run, pins(CCHG=["0", 1.5, "z"])) == [
        "At 1.5 s, CCHG went off with no cause [normal.on]"
    ]


def test_a_long_allowance_is_noted():
    run, trace = scenario(PART, 2), pins(CO=["1"])
    assert "1 s may hide in the allowance" in judge(run, trace, settle_ns=10**9).notes[-1]
