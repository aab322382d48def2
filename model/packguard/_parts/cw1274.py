"""Figures of the CW1274, for 4 to 7 cells, or more by cascade."""

from packguard._parts.family import Family, Options, Rating
from packguard._parts.figure import Row

_TEMPERATURE = Row("-3 + 3 C")
_HYSTERESIS = Row("2 5 8 C")
_TEMPERATURE_DELAY = Row("1 2 3 s")

CW1274 = Family(
    name="CW1274",
    datasheet="CW1274 datasheet V1.4",
    straps={
        4: "SEL0 and SEL1 through 10 kOhm to VSS",
        5: "SEL0 high or open, SEL1 through 10 kOhm to VSS",
        6: "SEL0 through 10 kOhm to VSS, SEL1 high or open",
        7: "SEL0 and SEL1 high or open",
    },
    controls=("ctlc", "ctld"),
    floating_controls=(),
    outputs=("CO", "DO", "CCHG"),
    options=Options(
        load_lock=True,
        any_discharge_stop_may_lock=True,
        discharge_temperature_stops_charge=True,
        charge_overcurrent_stops_discharge=True,
        cascades=True,
    ),
    switches={
        "discharge_cold": True,
        "temperature_load_lock": False,
        "release_on_charger_removal": True,
    },
    catalogue="""
        name       voc   toc vocr  vod tod vodr vbal  vec1 vec2 vshr vcoc  tcoc vlv
        CW1274ALAS 4.200 1   4.100 2.8 1   3.0  4.075 0.05 0.1  0.2  -0.02 0.5  -
        CW1274ALBS 4.250 1   4.150 2.8 1   3.0  4.125 0.05 0.1  0.2  -0.02 0.5  -
        CW1274ALCS 4.250 1   4.150 2.5 1   2.8  4.125 0.05 0.1  0.2  -0.02 0.5  1
        CW1274ALDS 4.250 1   4.150 2.5 1   2.8  4.125 0.10 0.2  0.4  -0.02 0.5  1
        CW1274ALFS 4.175 1   4.075 2.7 1   3.0  4.050 0.05 0.1  0.2  -0.02 0.5  1
        CW1274ALHS 4.175 1   4.075 2.7 1   3.0  -     0.05 0.1  0.2  -0.01 0.5  1
        CW1274ALJS 4.250 1   4.150 2.7 1   3.0  4.125 0.05 0.1  0.2  -     -    1
        CW1274ALKS 4.200 1   4.100 2.5 1   3.0  4.075 0.05 0.1  0.2  -0.02 0.5  1
        CW1274ALLS 4.250 1   4.150 2.7 1   3.0  4.125 0.05 0.1  0.2  -0.02 0.5  1
        CW1274AFAS 3.650 1   3.550 2.3 1   2.7  3.525 0.05 0.1  0.2  -0.02 0.5  -
    """,
    option_ranges={
        "voc": "3650 3850 4175..4350/25",
        "vod": "2300..2800/100",
        "vec1": "50..100",
        "vec2": "100..200",
        "vshr": "200..500",
        "vcoc": "-50..-10",
    },
    rows={
        "voc": Row("-25 + 25 mV"),
        "vocr": Row("-25 + 25 mV"),
        "vod": Row("-30 + 30 mV"),
        "vodr": Row("-30 + 30 mV"),
        "vbal": Row("-25 + 25 mV"),
        "vec1": Row("-5 + 5 mV"),
        "vec2": Row("-10 + 10 mV"),
        "vshr": Row("-20 + 20 mV"),
        "vcoc": Row("-5 + 5 mV"),
        "vlv": Row("-100 + 100 mV"),
        "vow": Row("40 70 100 mV"),
        "vdch": Row("2 3.5 5 mV"),
        "vld": Row("1.8 2 2.2 V"),
        "vchg_rm": Row("180 250 300 mV"),
        "vctl_band": Row("1.5 1.5 1.5 V"),
        "vdd_min": Row("4 4 4 V", "rated operating voltages"),
        "charge_hot": _TEMPERATURE,
        "charge_hot_hyst": _HYSTERESIS,
        "charge_cold": _TEMPERATURE,
        "charge_cold_hyst": _HYSTERESIS,
        "discharge_hot": _TEMPERATURE,
        "discharge_hot_hyst": Row("7 10 13 C"),
        "discharge_cold": _TEMPERATURE,
        "discharge_cold_hyst": _HYSTERESIS,
        "toc": Row("0.8 * 1.2 s"),
        "treset": Row("2 4 64 ms"),
        "tocr": Row("50 100 150 ms"),
        "tod": Row("0.8 * 1.2 s"),
        "todr": Row("80 240 400 ms"),
        "tec1": Row("0.7 1 1.3 s"),
        "tec2": Row("70 100 130 ms"),
        "tshort": Row("160 200 240 us"),
        "tecr": Row("45 60 75 ms"),
        "tcoc": Row("0.8 * 1.2 s"),
        "tcocr": Row("45 60 75 ms"),
        "tbal": Row("2 5 64 ms"),
        "tbal_off": Row("(0) (0) (64) ms", "borrowed from the CW1073"),
        "tllr": Row("6 8 12 ms"),
        "tslp": Row("24 32 40 s"),
        "tcot": _TEMPERATURE_DELAY,
        "tcotr": _TEMPERATURE_DELAY,
        "tcut": _TEMPERATURE_DELAY,
        "tcutr": _TEMPERATURE_DELAY,
        "tdot": _TEMPERATURE_DELAY,
        "tdotr": _TEMPERATURE_DELAY,
        "tdut": _TEMPERATURE_DELAY,
        "tdutr": _TEMPERATURE_DELAY,
        "tlv": Row("(200) (300) (400) ms", "borrowed from the CW1104"),
        "tlvr": Row("(0.9) (1.3) (1.7) ms", "borrowed from the CW1104"),
        "tow": Row("(3) 6 8 s"),
        "towr": Row("(2.5) 5 7 s"),
        "tdch": Row("4.5 6 7.5 ms"),
        "iopr": Row("(20) 20 25 uA"),
        "isleep": Row("(5) 5 8 uA"),
        "rvm": Row("70 100 130 kOhm"),
        "rbal": Row("(100) 100 (100) Ohm", "text on balancing"),
        "vout_high": Row("9 11 13 V"),
        "vout_drop": Row("0.3 0.7 1.2 V"),
        "vout_low": Row("0 (0) 0.3 V"),
        "rout_high": Row("3.5 5 6.5 kOhm"),
        "rout_low": Row("600 800 1000 Ohm"),
    },
    rating=Rating(
        pins_uv=dict.fromkeys(("vdd", "vm", "cs"), 40_000_000)
        | dict.fromkeys(("ctlc", "ctld"), 45_000_000),
        cell_working_uv=5_000_000,
        vdd_working_uv=31_500_000,
        ambient_mc=(-40_000, 85_000),
    ),
)
