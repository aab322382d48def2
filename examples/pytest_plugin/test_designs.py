"""Each scenario becomes a pytest test: `pytest`, or `pytest --packguard-sim icarus -k short`."""

import pytest

GUARD = {
    "sources": ["../adc_protector/guard.sv"],
    "top": "guard",
    "pins": "../adc_protector/pins.yaml",
}


@pytest.mark.packguard(**GUARD, suite=["overcurrent/release*", "control/dctrl*"])
def test_datasheet():
    """The mark does the checking."""


@pytest.mark.packguard(**GUARD, files="../adc_protector/stall.yaml")
def test_a_stall_trips_only_once(packguard_trace):
    assert [level for time, level in packguard_trace["DO"] if time > 0.01] == ["0", "1"]
