"""The ten protection latches."""

from __future__ import annotations

from packguard._chip.circuit import Circuit
from packguard._chip.latch import PROMPTLY, Arc
from packguard._chip.logic import Signal
from packguard._chip.rules.frontend import FrontEnd


def overcharge(c: Circuit, front: FrontEnd) -> Signal:
    high = c.above(front.highest, "voc")
    if c.has("treset"):
        high = high | c.latch(
            "dip_mask",
            sets=[Arc("overcharge.dip", PROMPTLY, {"{highest} rose above VOC": high})],
            clears=[Arc("overcharge.dip", "treset", {"no cell was above VOC": ~high})],
        )
    below_voc = c.below(front.highest, "voc")
    releases = {
        "all cells were below VOCR": c.below(front.highest, "vocr"),
        "the pack discharged with all cells below VOC": c.where(
            c.options.release_while_discharging, c.above(front.cs, "vdch") & below_voc
        ),
        "the charger was gone with all cells below VOC": c.where(
            c.switch("release_on_charger_removal"), front.charger_gone & below_voc
        ),
    }
    return c.latch(
        "overcharge",
        sets=[Arc("overcharge.detect", "toc", {"{highest} passed VOC": high})],
        clears=[Arc("overcharge.release", "tocr", releases)],
    )


def overdischarge(c: Circuit, front: FrontEnd, load_gone: Signal) -> Signal:
    low = c.below(front.lowest, "vod")
    no_charger = front.charger_gone if c.has("vchg_rm") else c.always
    releases = {
        "the load was gone with all cells above VODR": (
            no_charger & load_gone & c.above(front.lowest, "vodr")
        ),
        "a charger was present with all cells above VOD": (
            front.charger_present & c.above(front.lowest, "vod")
        ),
    }
    return c.latch(
        "overdischarge",
        sets=[Arc("overdischarge.detect", "tod", {"{lowest} fell below VOD": low})],
        clears=[Arc("overdischarge.release", "todr", releases)],
        initial=_set_at_power_up(c, low),
    )


def overcurrent(c: Circuit, front: FrontEnd, load_gone: Signal) -> Signal:
    return c.latch(
        "overcurrent",
        sets=[
            Arc("overcurrent1.detect", "tec1", {"CS passed VEC1": c.above(front.cs, "vec1")}),
            Arc("overcurrent2.detect", "tec2", {"CS passed VEC2": c.above(front.cs, "vec2")}),
            Arc("short_circuit.detect", "tshort", {"CS passed VSHR": c.above(front.cs, "vshr")}),
        ],
        clears=[Arc("overcurrent.release", "tecr", {"the load was gone": load_gone})],
    )


def charge_overcurrent(c: Circuit, front: FrontEnd, asleep: Signal) -> Signal:
    too_much = c.below(front.cs, "vcoc") & (~asleep | front.charger_present)
    gone = front.charger_gone
    return c.latch(
        "charge_overcurrent",
        sets=[Arc("charge_overcurrent.detect", "tcoc", {"CS fell below VCOC": too_much})],
        clears=[Arc("charge_overcurrent.release", "tcocr", {"the charger was gone": gone})],
    )


def temperature(c: Circuit, front: FrontEnd, name: str, delay: str, load_gone: Signal) -> Signal:
    """`name` is both the latch and its threshold, as in `charge_hot`."""
    if not c.has(name):
        return c.never
    symbol, hysteresis = c.figures[name].meaning.symbol, f"{name}_hyst"
    if name.endswith("hot"):
        beyond, back = c.above(front.temp, name), c.below(front.temp, name, minus=hysteresis)
    else:
        beyond, back = c.below(front.temp, name), c.above(front.temp, name, plus=hysteresis)
    recovered = f"the temperature was back past {symbol} and its hysteresis"
    waits_for_load = name.startswith("discharge") and c.switch("temperature_load_lock")
    if waits_for_load and not c.options.load_lock:
        recovered, back = f"{recovered} with the load gone", back & load_gone
    return c.latch(
        name,
        sets=[Arc(f"{name}.detect", delay, {f"the temperature passed {symbol}": beyond})],
        clears=[Arc(f"{name}.release", f"{delay}r", {recovered: back})],
    )


def open_wire(c: Circuit, front: FrontEnd, load_gone: Signal) -> Signal:
    dead_cell = c.below(front.lowest, "vow")
    faults = {"a sense wire opened": front.wire_open, "{lowest} fell below VOW": dead_cell}
    mended, whole = "every sense wire was whole", ~front.wire_open & ~dead_cell
    if not c.options.load_lock:
        mended, whole = f"{mended} with the load gone", whole & load_gone
    return c.latch(
        "open_wire",
        sets=[Arc("open_wire.detect", "tow", faults)],
        clears=[Arc("open_wire.release", "towr", {mended: whole})],
    )


def low_voltage(c: Circuit, front: FrontEnd) -> Signal:
    if not c.has("vlv"):
        return c.never
    low, back = c.below(front.lowest, "vlv"), c.above(front.lowest, "vlv")
    borrowed = "typ" in c.figures["tlv"].assumed
    return c.latch(
        "low_voltage",
        sets=[Arc("low_voltage.detect", "tlv", {"{lowest} fell below VLV": low}, borrowed)],
        clears=[Arc("low_voltage.release", "tlvr", {"all cells were above VLV": back}, borrowed)],
        initial=_set_at_power_up(c, low),
    )


def _set_at_power_up(c: Circuit, condition: Signal) -> Signal:
    """A dying pack must not switch itself back on, though other designs may take the delay."""
    return c.leniently(condition, lambda: c.never)
