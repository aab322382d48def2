"""The model from plain Python. Figures are the datasheets' typical ones unless a test says so."""

import subprocess
import sys

import pytest

from packguard import Chip, InputError, PackguardWarning


def edges(chip, pin):
    return [(round(time, 9), level) for time, level in chip.trace[pin]]


def play(part, until, *changes, **options):
    chip = Chip(part, **options)
    for time, levels in changes:
        chip.run_until(time)
        chip.set(**levels)
    chip.run_until(until)
    return chip


def test_it_can_be_stepped_and_asked_when_it_will_next_change():
    chip = Chip("CW1104ALAS")
    assert chip.next_change == 0.01
    assert chip.step()
    assert (chip.now, chip.pins["DO"], chip.next_change) == (0.01, "1", None)
    assert not chip.step()
    assert chip.now == 0.01


def test_it_says_why_a_pin_is_off():
    chip = play("CW1274ALBS", 2.5, (1, {"cell3": 4.5, "ctlc": 3}))
    assert chip.why("co") == [
        "overcharge set at 2 s, tOC (1 s) after cell 3 passed VOC at 1 s",
        "CTLC is in its off band",
    ]
    assert chip.why("DO") == []


def test_a_cascade_blames_the_upper_chip():
    chip = play("CW1274ALBS", 3, (1, {"cell12": 4.5}), board={"cells": 13})
    assert edges(chip, "CO") == [(0, "1"), (2, "0")]
    assert chip.why("CO")[0].startswith("overcharge of chip 2 set at 2 s")


@pytest.mark.parametrize(("die", "delay"), [("fast", 0.8), ("typical", 1), ("slow", 1.2)])
def test_corners(die, delay):
    chip = play("CW1274ALBS", 3, (1, {"cell1": 4.5}), die=die)
    assert edges(chip, "CO")[1] == (1 + delay, "0")


def test_a_seed_gives_one_die_inside_the_limits():
    def trip(seed):
        return play("CW1274ALBS", 3, (1, {"cell1": 4.5}), die=seed).trace["CO"][1][0]

    trips = [trip(seed) for seed in range(20)]
    assert trips == [trip(seed) for seed in range(20)]
    assert len(set(trips)) == 20
    assert all(1.8 <= time <= 2.2 for time in trips)


def test_a_level_on_the_threshold_is_not_past_it():
    assert edges(play("CW1104ALAS", 5, (1, {"cell1": "4.25 V"})), "CO") == [(0, "1")]
    assert edges(play("CW1104ALAS", 5, (1, {"cell1": "4.250001 V"})), "CO")[1] == (2, "0")


def test_a_timer_ends_before_an_input_changes_at_the_same_instant():
    chip = play("CW1104ALAS", 3, (1, {"cell1": 4.5}), (2, {"cell1": 3.7}))
    assert edges(chip, "CO") == [(0, "1"), (2, "0"), (2.06, "1")]


def test_levels_set_at_time_zero_are_those_at_power_up():
    assert edges(play("CW1274ALBS", 2, (0, {"cell1": 2})), "DO") == [(0, "0")]


def test_a_brown_out_resets_every_latch():
    changes = [(1, {"temp": 60}), (4, {"cells": 0.3}), (5, {"cells": 3.7, "temp": 48})]
    assert edges(play("CW1274ALBS", 9, *changes), "CO") == [(0, "1"), (3, "0"), (5, "1")]


def test_idle_time_takes_no_steps():
    chip = Chip("CW1073AAAS")
    chip.run("1000 h")
    assert (chip.now, chip.next_change) == (3.6e6, None)


@pytest.mark.parametrize(
    ("act", "words"),
    [
        (lambda chip: chip.set(cell8=3), "cell8"),
        (lambda chip: chip.set(dctrl=3), "dctrl"),
        (lambda chip: chip.set(cs="3 s"), "voltage"),
        (lambda chip: chip.set(vm=float("nan")), "nan"),
        (lambda chip: chip.run(-1), "-1|backwards"),
        (lambda chip: chip.why("C0"), "no output 'C0'"),
        (lambda chip: Chip("CW1274ALB"), "did you mean"),
        (lambda chip: Chip("CW1274ALBS", die="quick"), "unknown die"),
    ],
)
def test_bad_input_is_refused_and_changes_nothing(act, words):
    chip = Chip("CW1274ALBS")
    with pytest.raises(InputError, match=f"(?i){words}"):
        act(chip)
    assert (chip.now, chip.trace) == (0, Chip("CW1274ALBS").trace)


def test_a_level_beyond_a_maximum_rating_draws_a_warning():
    with pytest.warns(PackguardWarning, match="VM"):
        Chip("CW1104ALAS").set(vm=70)


def test_the_model_never_imports_cocotb():
    code = (
        "import pkgutil, sys, packguard\n"
        "for found in pkgutil.walk_packages(packguard.__path__, 'packguard.'):\n"
        "    __import__(found.name)\n"
        "print([name for name in sys.modules if name.startswith('cocotb')])"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout == "[]\n"
