"""The expectation checker, on traces written out here. Times are in nanoseconds."""

import pytest

from packguard._scenario.expect import check_expectations
from packguard._scenario.reader import parse_scenario

AT = "at: 100 ns, expect: {CO: off}"
FOR = AT + ", for: 100 ns"
WINDOW = AT + ", within: [50 ns, 100 ns]"
SOON = AT + ", within: 100 ns"
BLEEDING = "at: 100 ns, expect: {BAL: [1, 3]}, within: [50 ns, 100 ns]"


def failures(step, pins, **hooks):
    text = f"part: CW1274ALBS\nboard: {{cells: 4}}\nclauses: [oc.trip]\nsteps:\n  - {{{step}}}"
    trace = {
        pin: [(int(edge[:-2]), edge[-1]) for edge in edges.split()] for pin, edges in pins.items()
    }
    return check_expectations(parse_scenario(text), trace, **hooks)


@pytest.mark.parametrize(
    ("step", "edges", "failure"),
    [
        (AT, "0=1 100=0 101=1", None),
        (AT, "0=1 101=0", (100, "is on (1)")),
        (AT, "0=0 100=x", (100, "is x")),
        (AT, "101=0", (100, "has no CO")),
        (AT, "", (100, "has no CO")),
        (FOR, "0=1 100=0 200=1", None),
        (FOR, "0=1 101=0", (100, "is on")),
        (FOR, "0=0 199=1", (199, "is on")),
        (FOR, "0=0 150=z 151=0", (150, "is z")),
        (WINDOW, "0=1 150=0", None),
        (WINDOW, "0=0 99=1 200=0 201=1", None),
        (WINDOW, "0=1 149=0", (149, "early")),
        (WINDOW, "0=1 100=0", (100, "early")),
        (WINDOW, "0=1 120=0 121=1 160=0", (120, "early")),
        (WINDOW, "0=1 201=0", (200, "late")),
        (WINDOW, "0=1", (200, "never")),
        (WINDOW, "0=0", (100, "already")),
        (WINDOW, "0=0 100=1 160=0", (100, "already")),
        (WINDOW, "0=1 160=0 170=1 180=0", (170, "again")),
        (WINDOW, "0=1 160=0 200=1", (200, "again")),
        (WINDOW, "0=1 120=x 160=0", (120, "is x")),
        (WINDOW, "0=z 160=0", (100, "is z")),
        (SOON, "0=1 100=0", None),
        (SOON, "0=1 99=0", (100, "already")),
        ("expect: {CO: off}, within: 5 ns", "0=0", None),
        ("expect: {CO: off}, within: [1 ns, 5 ns]", "0=0", (0, "already")),
    ],
)
def test_one_pin(step, edges, failure):
    found = failures(step, {"CO": edges})
    assert [each.time_ns for each in found] == ([failure[0]] if failure else [])
    assert all(failure[1] in each.message for each in found)


@pytest.mark.parametrize("step", [AT, FOR, WINDOW])
def test_a_missing_pin_never_passes(step):
    assert [failure.pin for failure in failures(step, {"DO": "0=0"})] == ["CO"]


@pytest.mark.parametrize(
    ("changed", "failed"),
    [
        ({}, []),
        ({"BAL2": "0=1 160=0"}, []),
        ({"BAL3": "0=1"}, ["BAL1"]),
        ({"BAL3": "0=0"}, ["BAL3"]),
        ({"BAL4": "0=0 200=1"}, ["BAL4"]),
        ({"BAL1": "0=1 120=0 160=1"}, ["BAL1"]),
    ],
)
def test_a_set_of_bleeding_cells_must_change_as_a_whole(changed, failed):
    pins = {"BAL1": "0=1", "BAL2": "0=0", "BAL3": "0=0 160=1", "BAL4": "0=0"} | changed
    assert [failure.pin for failure in failures(BLEEDING, pins)] == failed


def test_times_can_be_mapped_onto_another_clock():
    assert failures(WINDOW, {"CO": "0=1 220=0"}, at=lambda pin, ns: ns + 20) == []
    assert len(failures(WINDOW, {"CO": "0=1 160=0"}, at=lambda pin, ns: ns + 20)) == 1


def test_a_hold_that_is_mapped_to_one_instant_is_still_checked():
    assert len(failures(FOR, {"CO": "0=0 1000=1"}, at=lambda pin, ns: 1000)) == 1


def test_a_failure_names_its_place_clause_and_reason():
    step = "at: 2 s, expect: {CO: on}"
    (failure,) = failures(step, {"CO": "0=1 1500000000=0"}, why=lambda pin, ns: f"{pin} tripped")
    assert (failure.pin, failure.kind, failure.clause) == ("CO", "expectation", "oc.trip")
    assert failure.message == (
        "<scenario>:5: expected CO on (1) at 2 s, but it is off (0) since 1.5 s "
        "(the model: CO tripped)"
    )
