"""The test plan: every clause that the datasheet suite must check."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import MappingProxyType

from packguard._parts.catalogue import FAMILIES
from packguard._parts.device import Device
from packguard._scenario.expression import compile_condition
from packguard._scenario.hardware import AtRest
from packguard._yamlfile import Node, read_documents

_KEYS = ("title", "sources", "rulings", "needs", "stimulus", "check")
_EVERY_FAMILY = "all"


@dataclass(frozen=True)
class Clause:
    """One thing that a chip must do. Its id is `topic.point`."""

    id: str
    title: str
    sources: Mapping[str, str]
    """Where each family's datasheet says it. Empty if it rests on rulings alone."""
    rulings: tuple[str, ...]
    """The rulings in docs/behaviour.md that it depends on, such as `R3` or `L6`."""
    needs: str
    """A condition on the part and its board, as in a template. Empty if there is none."""
    stimulus: str
    check: str

    def applies_to(self, device: Device) -> bool:
        return not self.needs or bool(compile_condition(self.needs)(AtRest(device)))


@cache
def plan() -> Mapping[str, Clause]:
    """The clauses by id, in the plan's order."""
    (document,) = read_documents(Path(__file__).parent / "plan.yaml")
    clauses = document.mapping("the plan")
    return MappingProxyType({name: _clause(name, node) for name, node in clauses.items()})


def _clause(name: str, node: Node) -> Clause:
    keys = node.mapping(name, _KEYS)
    rulings = keys["rulings"].items() if "rulings" in keys else []
    return Clause(
        id=name,
        title=keys["title"].text("title"),
        sources=_sources(keys["sources"]) if "sources" in keys else {},
        rulings=tuple(ruling.text("a ruling") for ruling in rulings),
        needs=keys["needs"].text("needs") if "needs" in keys else "",
        stimulus=keys["stimulus"].text("stimulus"),
        check=keys["check"].text("check"),
    )


def _sources(node: Node) -> dict[str, str]:
    given = node.mapping("sources", [_EVERY_FAMILY, *map(str.lower, FAMILIES)])
    places = {family: given.get(family.lower(), given.get(_EVERY_FAMILY)) for family in FAMILIES}
    return {family: place.text(family) for family, place in places.items() if place}
