"""Figures of the CW1073, for 6 or 7 cells."""

from packguard._parts.family import Family, Options, Rating
from packguard._parts.figure import Row

_TEMPERATURE = Row("-3 + 3 C")
_HYSTERESIS = Row("(2) 5 (8) C")
_TEMPERATURE_DELAY = Row("0.8 1.5 2 s")

CW1073 = Family(
    name="CW1073",
    datasheet="CW1073 datasheet V1.6",
    straps={6: "SEL through a resistor to VSS", 7: "SEL open"},
    controls=("dctrl",),
    floating_controls=(),
    outputs=("CO", "DO", "DO_PWM"),
    options=Options(co_open_drain=True, wakes_on_cell_recovery=True),
    switches={"discharge_cold": False, "temperature_load_lock": False},
    thermistor_keys=("charge_hot", "charge_cold"),
    catalogue="""
        name       voc   toc vocr  vod tod vodr vbal  vec1 vec2 vshr cold lock
        CW1073AAAS 4.250 1   4.150 2.7 1   3.0  4.125 0.10 0.2  0.5  N    Y
        CW1073AABS 4.200 1   4.100 2.7 1   3.0  4.075 0.10 0.2  0.5  N    Y
        CW1073AACS 4.250 1   4.150 2.5 1   3.0  4.125 0.10 0.2  0.5  N    Y
        CW1073AADS 4.200 1   4.100 2.5 1   3.0  -     0.10 0.2  0.4  N    N
        CW1073AAES 4.175 1   4.075 2.7 1   3.0  4.050 0.10 0.2  0.5  N    Y
        CW1073ABCS 3.750 1   3.650 2.1 1   2.4  3.625 0.10 0.2  0.5  N    Y
        CW1073AAFS 4.225 1   4.125 2.7 1   3.0  -     0.10 0.2  0.4  N    N
        CW1073AAGS 4.175 1   4.075 2.7 1   3.0  -     0.10 0.2  0.4  N    N
        CW1073AAJS 4.200 1   4.050 2.7 1   3.0  4.025 0.10 0.2  0.5  N    Y
        CW1073AAKS 4.150 1   4.000 2.7 1   3.0  -     0.05 0.1  0.2  N    Y
        CW1073AALS 4.200 1   4.050 2.7 0.3 3.0  4.025 0.05 0.1  0.2  Y    Y
        CW1073AAIS 4.200 1   4.100 2.8 1   3.0  4.075 0.10 0.2  0.5  Y    N
    """,
    option_ranges={
        "voc": "3750 4175..4450/25",
        "vod": "2100..3000/100",
        "vec1": "50..100/50",
        "vec2": "100..200/100",
        "vshr": "200..500/100",
    },
    rows={
        "voc": Row("-25 + 25 mV"),
        "vocr": Row("-30 + 30 mV"),
        "vod": Row("-80 + 80 mV"),
        "vodr": Row("-100 + 100 mV"),
        "vbal": Row("-25 + 25 mV"),
        "vec1": Row("-5 + 5 mV"),
        "vec2": Row("-5 + 5 mV"),
        "vshr": Row("-10 + 10 mV"),
        "vow": Row("20 50 100 mV"),
        "vdch": Row("2 3.5 5 mV"),
        "vld": Row("(1.8) 2 (2.2) V"),
        "vctl_high": Row("2.5 2.5 2.5 V"),
        "vctl_low": Row("1 1 1 V"),
        "vdd_min": Row("4 4 4 V", "rated operating voltages"),
        "v0v": Row("1.5 1.5 1.5 V"),
        "charge_hot": _TEMPERATURE,
        "charge_hot_hyst": _HYSTERESIS,
        "charge_cold": _TEMPERATURE,
        "charge_cold_hyst": _HYSTERESIS,
        "discharge_hot": _TEMPERATURE,
        "discharge_hot_hyst": _HYSTERESIS,
        "discharge_cold": _TEMPERATURE,
        "discharge_cold_hyst": _HYSTERESIS,
        "toc": Row("0.8 * 1.2 s"),
        "treset": Row("1 2.5 4 ms"),
        "tocr": Row("150 200 250 ms"),
        "tod": Row("0.7 * 1.3 s"),
        "todr": Row("150 200 360 ms"),
        "tec1": Row("0.7 1 1.3 s"),
        "tec2": Row("60 100 140 ms"),
        "tshort": Row("180 240 300 us"),
        "tecr": Row("90 120 150 ms"),
        "tbal": Row("(0) (32) 64 ms"),
        "tbal_off": Row("(0) (0) 64 ms"),
        "tllr": Row("5 10 16 ms"),
        "tslp": Row("25 30 40 s"),
        "tcot": _TEMPERATURE_DELAY,
        "tcotr": _TEMPERATURE_DELAY,
        "tcut": _TEMPERATURE_DELAY,
        "tcutr": _TEMPERATURE_DELAY,
        "tdot": _TEMPERATURE_DELAY,
        "tdotr": _TEMPERATURE_DELAY,
        "tdut": _TEMPERATURE_DELAY,
        "tdutr": _TEMPERATURE_DELAY,
        "tow": Row("(0.5) 1 (1.5) s"),
        "towr": Row("(3) 6 (9) s"),
        "tdch": Row("3 5 10 ms"),
        "iopr": Row("(15) 15 20 uA"),
        "isleep": Row("(5) (5) 5 uA"),
        "icell": Row("(0.5) (0.5) 0.5 uA"),
        "rvm": Row("30 50 80 kOhm"),
        "rbal": Row("(100) 100 (100) Ohm", "text on balancing"),
        "vout_high": Row("(10.6) 10.6 (10.6) V"),
        "vout_drop": Row("(0.7) 0.7 (0.7) V"),
        "vout_low": Row("(0) 0 (0) V"),
        "rout_high": Row("(3.7) 3.7 (3.7) kOhm"),
        "rout_low": Row("(700) 700 (700) Ohm"),
        "ico_low": Row("(10) 10 (10) uA"),
        "ido_high": Row("(70) 70 (70) uA"),
        "ido_low": Row("(-680) -680 (-680) uA"),
    },
    rating=Rating(
        pins_uv=dict.fromkeys(("vdd", "vm", "cs", "dctrl"), 40_000_000),
        cell_working_uv=4_500_000,
        vdd_working_uv=31_500_000,
        ambient_mc=(-30_000, 85_000),
    ),
)
