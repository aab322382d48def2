"""`packguard parts`: the catalogue, or one part in full."""

from __future__ import annotations

import argparse
import json
from collections.abc import Iterator

from packguard._parts import thermistor
from packguard._parts.device import LIMITS, Device, make_device
from packguard._parts.figure import Figure
from packguard._parts.part import CHOICES, SWITCHES, Part
from packguard._units import CELSIUS, OHM, VOLT

from .._report.terminal import table
from .options import chosen_parts


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description = "List the catalogue, or show every figure of one part with its limits."
    parser.epilog = "example: packguard parts CW1274ALBS"
    parser.add_argument("names", nargs="*", metavar="PART", help="a part number or a family")
    parser.add_argument(
        "--limits",
        choices=LIMITS,
        default=LIMITS[0],
        help="full: the CW1104's limits over -40 to 85 C",
    )
    parser.add_argument("--json", action="store_true", help="typical values in volts and seconds")


def run(args: argparse.Namespace) -> int:
    parts = chosen_parts(args.names)
    if args.json:
        print(json.dumps([part.as_dict() for part in parts], indent=1))
    elif len(parts) == 1:
        print("\n".join(_in_full(make_device(parts[0], limits=args.limits))))
    else:
        print(_listing(parts))
        print("\nTypical values in volts and seconds. `packguard parts PART` shows one in full.")
    return 0


def _listing(parts: list[Part]) -> str:
    rows = [["part", "cells", *CHOICES]]
    for part in parts:
        family, typical = part._family, part.as_dict()
        values = [_typical(key, typical[key]) for key in CHOICES]
        rows.append([part.name, f"{family.min_cells}-{family.max_cells}", *values])
    return table(rows, right=range(1, len(rows[0])))


def _typical(key: str, value: object) -> str:
    return "-" if value is None else format(value, ".3f" if key.startswith("v") else ".1f")


def _in_full(device: Device) -> Iterator[str]:
    family, figures = device.family, device.figures[0]
    yield f"{device.part.name}: from the Cellwise {family.datasheet}, on the default board\n"
    header = ["name", "symbol", "min", "typ", "max", "meaning", "source"]
    yield table([header, *map(_row, figures.values())], right=(2, 3, 4))
    yield "\n* assumed: the datasheet does not give it\n"

    facts = [
        ["outputs", f"{', '.join(family.outputs)}, BAL1 to BAL{device.cells}"],
        ["control inputs", ", ".join(name.upper() for name in family.controls)],
        *([name, "yes" if name in device.switches else "no"] for name in SWITCHES),
        *([f"{cells} cells", strap] for cells, strap in family.straps.items()),
    ]
    for name in family.thermistor_keys:
        resistor = OHM.show(thermistor.setting_resistor_ohm(figures[name].typ))
        facts.append([f"{name} resistor", f"{resistor} for {CELSIUS.show(figures[name].typ)}"])
    rating = family.rating
    for name, most_uv in rating.pins_uv.items():
        span = f"{VOLT.show(rating.below_vss_uv)} to {VOLT.show(most_uv)}"
        facts.append([f"{name.upper()} absolute maximum", span])
    facts += [
        ["highest working VDD", VOLT.show(rating.vdd_working_uv)],
        ["highest working cell", VOLT.show(rating.cell_working_uv)],
        ["working temperature", " to ".join(map(CELSIUS.show, rating.ambient_mc))],
        ["storage temperature", " to ".join(map(CELSIUS.show, rating.storage_mc))],
    ]
    yield table(facts)


def _row(figure: Figure) -> list[str]:
    meaning = figure.meaning
    limits = [
        meaning.unit.show(getattr(figure, column)) + ("*" if column in figure.assumed else " ")
        for column in ("min", "typ", "max")
    ]
    return [figure.name, meaning.symbol, *limits, meaning.text, figure.source]
