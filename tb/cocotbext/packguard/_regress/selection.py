"""Which scenarios a regression runs."""

from __future__ import annotations

import re
from collections.abc import Sequence

from packguard._errors import InputError, suggest
from packguard._parts.part import Part
from packguard._scenario.scenario import Scenario

from .._generate.walk import random_scenario
from .._suite.suite import datasheet_scenarios

RANDOM_SCENARIOS = 2


def regression_scenarios(part: Part, seed: int | None) -> list[Scenario]:
    """The datasheet suite; and with a seed, a few random scenarios for the scoreboard to judge."""
    scenarios = datasheet_scenarios(part)
    if seed is None:
        return scenarios
    return scenarios + [
        random_scenario(part, f"{seed}/{part.name}/{number}", f"random/{number}")
        for number in range(1, RANDOM_SCENARIOS + 1)
    ]


def matching(scenarios: dict[str, Scenario], globs: Sequence[str]) -> dict[str, Scenario]:
    """The scenarios, by label, that any glob takes. A glob that takes none is an error.

    A glob may leave out the part, the variant in brackets, or all after a `/`. Only `*` and `?`
    are special, because names have brackets.
    """
    if not globs:
        return scenarios
    chosen: set[str] = set()
    for glob in globs:
        body = re.escape(glob.strip("/")).replace(r"\*", ".*").replace(r"\?", ".")
        pattern = re.compile(rf"(?:[^/]+/)?{body}(?:[/\[].*)?", re.IGNORECASE)
        taken = {label for label in scenarios if pattern.fullmatch(label)}
        if not taken:
            topics = sorted({scenario.name.partition("/")[0] for scenario in scenarios.values()})
            raise InputError(f"no scenario matches {glob!r}; {suggest(glob, topics)} (see --list)")
        chosen |= taken
    return {label: scenario for label, scenario in scenarios.items() if label in chosen}
