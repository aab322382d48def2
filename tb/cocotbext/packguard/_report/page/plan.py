"""The test plan as a table of clause by part. Each cell leads to its scenarios."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from urllib.parse import urlencode
from xml.etree.ElementTree import Element

from packguard._inputs import CONTROLS
from packguard._parts.device import Device
from packguard._window.waivers import WAIVABLE

from ..._suite.plan import Clause, plan
from .document import Page
from .markup import pairs, tag
from .runs import Runs, clauses_of, part_of, tally

_KEY = {
    "passed": ("2", "this many scenarios, all passed"),
    "failed": ("✕1", "this many failed or broke"),
    "skipped": ("○", "applies, but was not run or did not finish"),
    "waived": ("w", "waived, or on a pin or input that is not checked"),
    "absent": ("·", "does not apply to the part or its board"),
}
_CUSTOM = " Those under custom/ run on the part with an option added."
# By key of the pin map: the clauses and whole topics on which a pass says nothing without it.
_CURRENT = "overcurrent1 overcurrent2 short_circuit overcurrent"
_RESTS_ON = {
    "cells": "overcharge overdischarge low_voltage balancing sleep supply cells",
    "cs": f"{_CURRENT} charge_overcurrent discharging",
    "vm": "load_lock temperature.load overdischarge.release_charger control.cchg",
    "temp": "charge_hot charge_cold discharge_hot discharge_cold temperature",
    "open": "open_wire.detect open_wire.release",
    "co": "overcharge charge_hot charge_cold discharging control.cctl control.ctlc",
    "do": f"{_CURRENT} overdischarge load_lock control.dctl control.ctld",
    "do_pwm": "control.dctrl",
    "cchg": "control.cchg cascade.cchg",
    "bal": "balancing",
    **{key: f"control.{key}" for key in CONTROLS},
}


def excused_clauses(waived: Collection[str], lacking: Collection[str]) -> set[str]:
    """Those that a design passes whatever it does. `lacking` has the pin map's keys."""
    names = {*waived, *(WAIVABLE[name] for name in waived)}
    names |= {name for key in lacking for name in _RESTS_ON[key].split()}
    return {
        name
        for name in plan()
        if {name, name.partition(".")[0]} & names and not name.endswith(".absent")
    }


def add_plan(page: Page, runs: Runs, boards: Mapping[str, list[Device]], excused: set[str]) -> str:
    """`boards` has the devices that each part's whole suite uses. Gives a line of totals."""
    states: dict[tuple[str, str], list[str]] = {}
    for result, state in zip(runs.results, runs.states, strict=True):
        for name in clauses_of(result):
            states.setdefault((name, part_of(result)), []).append(state)
    totals: Counter[str] = Counter()

    def cells(clause: Clause) -> Iterator[Element]:
        for part, devices in boards.items():
            own = states.get((clause.id, part), [])
            applies = bool(own) or any(map(clause.applies_to, devices))
            kind = _kind(own, clause.id in excused) if applies else "absent"
            totals[kind] += 1
            yield _cell(kind, own, clause.id, part)

    rows = [tag("tr", _heading(clause), *cells(clause)) for clause in plan().values()]
    heading = tag("tr", tag("th", "Clause"), *(tag("th", tag("span", part)) for part in boards))
    kind = "table.plan.many" if len(boards) > 3 else "table.plan"
    grid = tag(kind, tag("thead", heading), tag("tbody", *rows))
    applying = totals.total() - totals["absent"]
    what = "clauses" if len(boards) == 1 else "pairs of clause and part"
    line = f"{totals['passed']:,} of the {applying:,} {what} that apply passed"
    custom = any(result.job.scenario.name.startswith("custom/") for result in runs.results)
    key = (tag("span", tag(f"span.{k}", sign), f" {text}") for k, (sign, text) in _KEY.items())
    page.section(
        "Test plan",
        tag("p", f"{line}. Each entry leads to its scenarios.", _CUSTOM if custom else None),
        tag("p.key", *key),
        tag("div.wide", grid),
        *map(_description, plan().values()),
    )
    return "" if totals["passed"] == applying else f"Test plan: {line}."


def _kind(states: list[str], excused: bool) -> str:
    if {"failed", "error"} & set(states):
        return "failed"
    if excused:
        return "waived"
    return "passed" if set(states) == {"passed"} else "skipped"


def _cell(kind: str, states: list[str], clause: str, part: str) -> Element:
    sign, meaning = _KEY[kind]
    if not states:
        return tag(f"td.{kind}", sign, title=None if kind == "absent" else meaning)
    bad = states.count("failed") + states.count("error")
    sign = {"passed": str(len(states)), "failed": f"✕{bad}"}.get(kind, sign)
    link = f"#scenarios?{urlencode({'clause': clause, 'part': part})}"
    return tag(f"td.{kind}", tag("a", sign, href=link, title=f"{part}: {tally(states)}"))


def _heading(clause: Clause) -> Element:
    link = tag("a", clause.id, href=f"#scenarios?clause={clause.id}")
    return tag("th", link, " ", tag("span.title", clause.title), title=clause.title, scope="row")


def _description(clause: Clause) -> Element:
    """Shown above the scenarios when they are filtered by this clause."""
    families: dict[str, list[str]] = {}
    for family, place in clause.sources.items():
        families.setdefault(place, []).append(family)
    facts = {
        "Stimulus": clause.stimulus,
        "Check": clause.check,
        "Datasheet": "\n".join(f"{', '.join(own)}: {place}" for place, own in families.items()),
        "Rulings": ", ".join(clause.rulings),
        "Applies if": clause.needs,
    }
    given = pairs((name, text) for name, text in facts.items() if text)
    title = tag("h3", f"{clause.id}: {clause.title}")
    return tag("div.clause", title, given, data_clause=clause.id, hidden="")
