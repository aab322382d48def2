"""The coverage of runs that were made for another purpose, such as a regression."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from packguard._inputs import Stimulus
from packguard._parts.part import Part
from packguard._scenario.scenario import Scenario

from .database import Coverage
from .plan import CoveragePlan

if TYPE_CHECKING:
    from .._bench.wiring import Wiring
    from .._regress.results import Result
    from .._regress.worker import Setup


def regression_coverage(results: Iterable[Result], setup: Setup) -> Coverage:
    """What the runs that passed cover, for each part that was run. Save it with `.save(path)`."""
    wiring = setup.target.wiring if setup.target else None
    runs = []
    for result in results:
        scenario = result.job.scenario
        counts = result.status == "passed" and not scenario._pack
        stimulus = (wiring.stimulus(scenario) if wiring else scenario._stimulus) if counts else None
        runs.append((scenario, stimulus))
    return coverage_of(runs, wiring, design_name(setup))


def coverage_of(
    runs: Iterable[tuple[Scenario, Stimulus | None]], wiring: Wiring | None, design: str
) -> Coverage:
    """Each run has the stimulus that the design got, or None if the run does not count."""
    by_part: dict[Part, list[tuple[Scenario, Stimulus]]] = {}
    for scenario, stimulus in runs:
        by_part.setdefault(scenario.part, []).extend([(scenario, stimulus)] if stimulus else [])
    found = Coverage()
    for part, own in by_part.items():
        plan = CoveragePlan._for(part, wiring)
        found = found.merge(plan._count((plan._sample(*run) or () for run in own), design))
    return found


def design_name(setup: Setup) -> str:
    """Coverage is kept by design, so that the model's never merges into a design's."""
    if setup.target is None:
        return "the model"
    from .._regress.user_design import UserDesign

    return setup.target.rtl.top if isinstance(setup.target, UserDesign) else "packguard's RTL"
