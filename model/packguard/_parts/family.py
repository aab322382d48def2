"""What one datasheet says: its tables, and the few named ways in which its chip behaves."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from packguard._parts.figure import Row


@dataclass(frozen=True)
class Options:
    """How a family's logic differs from the others', beyond the figures that it has."""

    co_open_drain: bool = False
    """CO pulls low to charge and floats otherwise."""
    load_lock: bool = False
    """DO waits for the load to go. Without a lock, releases test for the load themselves."""
    powers_up_locked: bool = False
    any_discharge_stop_may_lock: bool = False
    """The datasheet can be read as locking on every protection that turns DO off."""
    wakes_on_cell_recovery: bool = False
    """Sleep ends when the cells recover, whether or not over-discharge has cleared."""
    release_while_discharging: bool = False
    """Overcharge also clears on CS > VDCH with all cells below VOC."""
    discharge_temperature_stops_charge: bool = False
    charge_overcurrent_stops_discharge: bool = False
    low_voltage_acts_as_open_wire: bool = False
    cascades: bool = False


@dataclass(frozen=True)
class Rating:
    """Absolute maximum ratings, in microvolts above VSS, and the rated working range."""

    pins_uv: Mapping[str, int]
    cell_working_uv: int
    vdd_working_uv: int
    ambient_mc: tuple[int, int]
    storage_mc: tuple[int, int] = (-40_000, 125_000)
    below_vss_uv: int = -300_000


@dataclass(frozen=True, eq=False)
class Family:
    """One chip's datasheet. `wide_rows` replace `rows` over -40 to 85 °C."""

    name: str
    datasheet: str
    straps: Mapping[int, str]
    """How SEL is wired for each cell count."""
    controls: tuple[str, ...]
    floating_controls: tuple[str, ...]
    outputs: tuple[str, ...]
    options: Options
    switches: Mapping[str, bool]
    """The order options that the chip has, as they stand where the catalogue is silent."""
    rows: Mapping[str, Row]
    catalogue: str
    option_ranges: Mapping[str, str]
    """What the feature list offers: values and `first..last` or `first..last/step`, in mV."""
    rating: Rating
    thermistor_keys: tuple[str, ...] = ("charge_hot", "discharge_hot", "charge_cold")
    """The temperature thresholds that have a setting resistor of their own."""
    wide_rows: Mapping[str, Row] = field(default_factory=dict)

    @property
    def min_cells(self) -> int:
        return min(self.straps)

    @property
    def max_cells(self) -> int:
        return max(self.straps)

    def __repr__(self) -> str:
        return f"<family {self.name}>"

    def __reduce__(self) -> tuple[object, tuple[str]]:
        from packguard._parts.catalogue import family_named

        return family_named, (self.name,)
