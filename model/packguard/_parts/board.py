"""The board around a part: cell count, CIT capacitor and temperature-setting resistors."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from packguard._errors import InputError, PackguardWarning, suggest
from packguard._parts import thermistor
from packguard._parts.family import Family
from packguard._units import CELSIUS, FARAD, MS, OHM, SECOND, S, normalise, parse

MOST_CHIPS = 8
NOMINAL_CIT_PF = 100_000
THERMISTOR_KEYS = ("charge_hot", "discharge_hot", "charge_cold")
BOARD_KEYS = ("cells", "cit", *THERMISTOR_KEYS, "balance_turn", "upper", "port")

# A discharge threshold with no pin of its own lies this far beyond the charge threshold.
_DISCHARGE_OFFSET_MC = 20_000


@dataclass(frozen=True)
class Thresholds:
    """What one chip's setting resistors ask for. An upper chip may have its cold limit masked."""

    charge_hot_mc: int = 50_000
    discharge_hot_mc: int = 70_000
    charge_cold_mc: int | None = 0

    def by_figure(self) -> dict[str, int]:
        hot = {"charge_hot": self.charge_hot_mc, "discharge_hot": self.discharge_hot_mc}
        if self.charge_cold_mc is None:
            return hot
        discharge_cold_mc = self.charge_cold_mc - _DISCHARGE_OFFSET_MC
        return hot | {"charge_cold": self.charge_cold_mc, "discharge_cold": discharge_cold_mc}


@dataclass(frozen=True)
class Board:
    """`cells` has a count for each chip, lowest first. With `upper`, upper chips sense heat too."""

    cells: tuple[int, ...]
    cit_pf: int = NOMINAL_CIT_PF
    thresholds: Thresholds = Thresholds()
    balance_turn_ns: int = 100 * MS
    upper: Thresholds | None = None
    port: str = "common"

    @property
    def thermistors(self) -> int:
        return len(self.cells) if self.upper else 1

    def thresholds_of(self, chip: int) -> Thresholds:
        """An upper chip without a thermistor sits at 25 °C, well inside the default thresholds."""
        return (self.upper or Thresholds()) if chip else self.thresholds


def make_board(family: Family, settings: Mapping[str, object]) -> Board:
    """The board that a scenario's `board:` keys describe."""
    board = default_board(family)
    for key, value in settings.items():
        board = with_setting(family, board, key, value)
    check_board(board)
    return board


def default_board(family: Family) -> Board:
    return Board((family.max_cells,))


def with_setting(family: Family, board: Board, key: str, value: object) -> Board:
    """`board` with one key changed and that key alone checked. `check_board` checks the whole."""
    if key == "cells":
        return replace(board, cells=_cells(family, value))
    if key == "cit":
        cit_pf = parse(value, FARAD)
        if not 1_000 <= cit_pf <= 1_000_000:
            raise InputError(f"cit is {FARAD.show(cit_pf)}; choose from 1 nF to 1 uF")
        return replace(board, cit_pf=cit_pf)
    if key in THERMISTOR_KEYS:
        return replace(board, thresholds=_with_threshold(family, board.thresholds, key, value))
    if key == "balance_turn":
        turn_ns = parse(value, SECOND)
        if not MS <= turn_ns <= 60 * S:
            raise InputError(f"balance_turn is {SECOND.show(turn_ns)}; choose from 1 ms to 60 s")
        return replace(board, balance_turn_ns=turn_ns)
    if key == "upper":
        return replace(board, upper=_upper(family, value))
    if key == "port":
        if normalise(str(value)) not in ("common", "separate"):
            raise InputError(f"port is {value!r}; write common or separate")
        return replace(board, port=normalise(str(value)))
    raise InputError(f"a board has no key {key!r}; {suggest(key, BOARD_KEYS)}")


def check_board(board: Board) -> None:
    for thresholds in filter(None, (board.thresholds, board.upper)):
        cold_mc = thresholds.charge_cold_mc
        if cold_mc is not None and cold_mc >= thresholds.charge_hot_mc:
            raise InputError(
                f"charge_cold ({CELSIUS.show(cold_mc)}) must be below charge_hot "
                f"({CELSIUS.show(thresholds.charge_hot_mc)}); change one of them"
            )
    upper = board.upper
    if upper is None:
        return
    if len(board.cells) == 1:
        raise InputError("upper sets the upper chips of a cascade; add cells: 8 or more")
    one_hot_limit = upper.charge_hot_mc == upper.discharge_hot_mc
    if board.port == "common" and not (one_hot_limit and upper.charge_cold_mc is None):
        warnings.warn(
            "on a common port the datasheet's cascade note 1 wants the upper chips' charge_hot "
            "equal to their discharge_hot, and charge_cold: none",
            PackguardWarning,
            stacklevel=2,
        )


def board_settings(family: Family, board: Board) -> dict[str, object]:
    """The keys that `make_board` needs to give this board."""
    settings: dict[str, object] = {}
    default = default_board(family)
    if board.cells != default.cells:
        settings["cells"] = list(board.cells) if len(board.cells) > 1 else board.cells[0]
    if board.cit_pf != default.cit_pf:
        settings["cit"] = FARAD.show(board.cit_pf)
    settings |= _threshold_settings(family, board.thresholds)
    if board.balance_turn_ns != default.balance_turn_ns:
        settings["balance_turn"] = SECOND.show(board.balance_turn_ns)
    if board.upper:
        settings["upper"] = _threshold_settings(family, board.upper)
    if board.port != default.port:
        settings["port"] = board.port
    return settings


def _threshold_settings(family: Family, thresholds: Thresholds) -> dict[str, object]:
    values, defaults = thresholds.by_figure(), Thresholds().by_figure()
    return {
        key: CELSIUS.show(values[key]) if key in values else "none"
        for key in family.thermistor_keys
        if values.get(key) != defaults[key]
    }


def _cells(family: Family, value: object) -> tuple[int, ...]:
    listed = isinstance(value, Sequence) and not isinstance(value, str)
    counts = [_count(item) for item in value] if listed else [_count(value)]  # type: ignore[attr-defined]
    most_chips = MOST_CHIPS if family.options.cascades else 1
    if not listed and family.max_cells < counts[0] <= family.max_cells * most_chips:
        chips = -(-counts[0] // family.max_cells)
        share, spare = divmod(counts[0], chips)
        counts = [share + (chip < spare) for chip in range(chips)]
    if not 1 <= len(counts) <= most_chips or any(count not in family.straps for count in counts):
        cascade = f" a chip, in a cascade of up to {most_chips}" if most_chips > 1 else ""
        raise InputError(
            f"cells is {value}, but the {family.name} takes "
            f"{family.min_cells} to {family.max_cells} cells{cascade}"
        )
    return tuple(counts)


def _count(value: object) -> int:
    text = normalise(str(value)).removesuffix(".0")
    if not (text.isascii() and text.isdigit() and len(text) < 6):
        raise InputError(f"cells is {value!r}; write a count, like 7")
    return int(text)


def _upper(family: Family, value: object) -> Thresholds:
    if not family.options.cascades:
        raise InputError(f"the {family.name} does not cascade; remove upper")
    if not isinstance(value, Mapping):
        raise InputError("upper takes keys, like {charge_hot: 70 C, charge_cold: none}")
    thresholds = Thresholds()
    for key, setting in value.items():
        if key not in THERMISTOR_KEYS:
            raise InputError(f"upper has no key {key!r}; {suggest(str(key), THERMISTOR_KEYS)}")
        if key == "charge_cold" and normalise(str(setting)) == "none":
            thresholds = replace(thresholds, charge_cold_mc=None)
        else:
            thresholds = _with_threshold(family, thresholds, key, setting)
    return thresholds


def _with_threshold(family: Family, thresholds: Thresholds, key: str, value: object) -> Thresholds:
    if key not in family.thermistor_keys:
        raise InputError(f"on the {family.name}, {key} is 20 C above charge_hot; set that instead")
    value_mc = _temperature_or_resistor(value)
    if key == "charge_cold":
        return replace(thresholds, charge_cold_mc=value_mc)
    if key == "discharge_hot":
        return replace(thresholds, discharge_hot_mc=value_mc)
    if "discharge_hot" not in family.thermistor_keys:
        thresholds = replace(thresholds, discharge_hot_mc=value_mc + _DISCHARGE_OFFSET_MC)
    return replace(thresholds, charge_hot_mc=value_mc)


def _temperature_or_resistor(value: object) -> int:
    text = normalise(str(value))
    if text.endswith(("ohm", "ohms", "ω", "k", "meg")):
        return thermistor.threshold_mc(parse(value, OHM))
    value_mc = parse(value, CELSIUS)
    thermistor.setting_resistor_ohm(value_mc)  # refuses what no resistor can set
    return value_mc
