"""A device: a part on its board, with every figure's limits and one die's values."""

from __future__ import annotations

import random
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache

from packguard._errors import InputError, suggest
from packguard._parts.board import NOMINAL_CIT_PF, Board, default_board, make_board
from packguard._parts.catalogue import find_part
from packguard._parts.family import Family
from packguard._parts.figure import LOGIC, MEANINGS, Figure
from packguard._parts.part import Part

Die = Mapping[str, int]

CORNERS = ("typical", "fast", "slow")
LIMITS = ("25C", "full")

# Figures that exist only on a part that has the first one named.
_DEPENDENTS = {
    "vbal": ("tbal", "tbal_off", "tbal_turn"),
    "vcoc": ("tcocr",),
    "vlv": ("tlv", "tlvr"),
    "charge_cold": ("charge_cold_hyst", "tcut", "tcutr"),
    "discharge_cold": ("discharge_cold_hyst", "tdut", "tdutr"),
}
_VOW_WITHOUT_VLV_UV = 1_000_000


@dataclass(frozen=True)
class Device:
    """One chip, or a cascade of them. `figures` and `dies` have an entry a chip, lowest first.

    `die` is a corner's name or the seed of a random die. `pinned` then replaces single figures,
    as (chip, name, value), whether or not the value is legal.
    """

    part: Part
    board: Board
    limits: str = "25C"
    die: str | int = "typical"
    pinned: tuple[tuple[int, str, int], ...] = ()

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @property
    def family(self) -> Family:
        return self.part._family

    @property
    def switches(self) -> frozenset[str]:
        return self.part._switches

    @property
    def chips(self) -> int:
        return len(self.board.cells)

    @property
    def cells(self) -> int:
        return sum(self.board.cells)

    @cached_property
    def pins(self) -> tuple[str, ...]:
        """The names of all outputs."""
        return (*self.family.outputs, *(f"BAL{cell}" for cell in range(1, self.cells + 1)))

    def level(self, pin: str, on: bool) -> str:
        """The level that a pin shows while it is on (its FET conducts) or off."""
        open_drain = pin == "CCHG" or (pin == "CO" and self.family.options.co_open_drain)
        return ("z0" if open_drain else "01")[on]

    @cached_property
    def figures(self) -> tuple[Mapping[str, Figure], ...]:
        return tuple(
            _figures(self.part, self.board, self.limits, chip) for chip in range(self.chips)
        )

    @cached_property
    def dies(self) -> tuple[Die, ...]:
        draw = random.Random(self.die)
        dies = [
            {name: _pick(figure, self.die, draw) for name, figure in chip.items() if name in LOGIC}
            for chip in self.figures
        ]
        for chip, name, value in self.pinned:
            dies[chip][name] = value
        return tuple(dies)

    def with_dies(self, dies: tuple[Die, ...]) -> Device:
        """This device with exactly these values."""
        plain = replace(self, pinned=())
        pinned = tuple(
            (chip, name, value)
            for chip, (die, usual) in enumerate(zip(dies, plain.dies, strict=True))
            for name, value in die.items()
            if value != usual[name]
        )
        return replace(plain, pinned=pinned) if pinned else plain


def make_device(
    part: str | Part,
    board: Mapping[str, object] | None = None,
    limits: str = "25C",
    die: str | int = "typical",
) -> Device:
    """A device from what users write; see `Chip` for the arguments."""
    found = find_part(part) if isinstance(part, str) else part
    made = make_board(found._family, board) if board else default_board(found._family)
    return Device(found, made, check_limits(found, limits), check_die(die))


def check_limits(part: Part, limits: str) -> str:
    if limits not in LIMITS:
        raise InputError(f"unknown limits {limits!r}; write 25C, or full for -40 to 85 C")
    if limits == "full" and not part._family.wide_rows:
        raise InputError(f"the {part.family}'s datasheet gives limits at 25 C only; write 25C")
    return limits


def check_die(die: str | int) -> str | int:
    if die in CORNERS or (isinstance(die, int) and not isinstance(die, bool) and die >= 0):
        return die
    raise InputError(f"unknown die {die!r}; {suggest(str(die), CORNERS)}, or a seed from 0 up")


def _pick(figure: Figure, die: str | int, draw: random.Random) -> int:
    if isinstance(die, int):
        # Only random() itself is promised to give the same numbers in every Python version.
        return figure.min + int(draw.random() * (figure.max - figure.min + 1))
    if die == "typical":
        return figure.typ
    return figure.min if (figure.meaning.sooner == "min") == (die == "fast") else figure.max


@lru_cache(maxsize=256)
def _figures(part: Part, board: Board, limits: str, chip: int) -> dict[str, Figure]:
    family = part._family
    chosen_by = "catalogue" if part.name == part._base else "custom part"
    chosen = {name: (value, chosen_by) for name, value in part._choices.items()}
    chosen |= {name: (mc, "board") for name, mc in board.thresholds_of(chip).by_figure().items()}
    chosen["vow"] = (part._choices.get("vlv", _VOW_WITHOUT_VLV_UV), "VLV")
    if "discharge_cold" not in part._switches:
        chosen.pop("discharge_cold", None)

    rows = {**family.rows, **(family.wide_rows if limits == "full" else {})}
    figures = {
        name: row.figure(name, *chosen[name]) if row.follows_choice else row.figure(name)
        for name, row in rows.items()
        if name in chosen or not row.follows_choice
    }
    turn = board.balance_turn_ns
    figures["tbal_turn"] = Figure("tbal_turn", turn, turn, turn, "board", ("typ",))
    for name in ("tec1", "tec2"):
        figures[name] = figures[name].scaled(Fraction(board.cit_pf, NOMINAL_CIT_PF))
    absent = {name for key, names in _DEPENDENTS.items() if key not in figures for name in names}
    return {name: figures[name] for name in MEANINGS if name in figures and name not in absent}
