"""Clock times and dates in their many spellings."""

from datetime import datetime, timedelta

import pytest

from packguard import InputError

OFFSETS_S = [0, 5, 15, 3615, 45_015]


def log_of(stamps, heading="Time"):
    return f"{heading};Voltage\n" + "".join(f"{stamp};3.7\n" for stamp in stamps)


def seconds(log):
    return (log.time_ns / 1e9).tolist()


def stamps(spelling, start=datetime(2024, 10, 31, 23, 59, 50)):
    return [(start + timedelta(seconds=s)).strftime(spelling) for s in OFFSETS_S]


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%S.000Z",
        "%Y-%m-%dT%H:%M:%S+05:30",
        "%Y/%m/%d %H:%M:%S:000",
        "%Y%m%d %H:%M:%S",
        "%d.%m.%Y %H:%M:%S,0",
        "%d/%m/%y %H:%M:%S",
        "%m/%d/%Y %I:%M:%S %p",
        "%m/%d/%Y, %I:%M:%S\u202f%p",
        "%d-%b-%Y %H:%M:%S",
        "%A, %B %d, %Y %I:%M:%S%p",
        "%a %b %d %H:%M:%S %Y",
        "%Y年%m月%d日 %H:%M:%S",
        "%H:%M:%S",
        "%I:%M:%S %p",
    ],
)
def test_each_spelling_runs_on_through_midnight(read, spelling):
    flags = {"date_order": "dmy"} if "%y" in spelling else {}
    assert seconds(read(log_of(stamps(spelling)), **flags)) == OFFSETS_S


def test_a_date_and_a_time_in_two_columns(read):
    text = log_of(stamps("%d.%m.%Y;%H:%M:%S"), "Date;Time")
    assert seconds(read(text)) == seconds(read(text, time="Date,Time")) == OFFSETS_S


@pytest.mark.parametrize(
    ("times", "flags", "expected"),
    [
        (["23:00:00", "25:00:00", "100:00:00.25"], {}, [0, 7200, 277_200.25]),
        (["0d 23:00:00", "2d 01:00:00"], {}, [0, 93_600]),
        (["59:58.5", "61:00.0"], {}, [0, 61.5]),
        (["10:00", "10:30"], {"time_unit": "h"}, [0, 1800]),
        (["10:00", "10:30"], {"time_unit": "min"}, [0, 30]),
        (["2024-03-04 23:59", "2024-03-05"], {}, [0, 60]),
        (["2024-10-27T02:59:00+02:00", "2024-10-27T02:00:00+01:00"], {}, [0, 60]),
        (["22:00:00", "00:00:00", "22:00:01", "22:00:02"], {}, [0, 1, 2]),
        (["1729713600.1", "1729713600.3"], {}, [0, 0.2]),
        (["1729713600100", "1729713600300"], {}, [0, 0.2]),
        (["45355.5", "45355.75"], {"time_unit": "days"}, [0, 21_600]),
        (["0", "120", "240"], {}, [0, 120, 240]),
        (["0", "7000", "7005", "9000"], {}, [0, 7000, 7005, 9000]),
    ],
)
def test_other_ways_to_tell_the_time(read, times, flags, expected):
    assert seconds(read(log_of(times), **flags)) == expected


def test_day_and_month_are_told_apart_only_where_the_log_shows_how(read):
    one_day = log_of(["3/4/2024 10:00:00", "3/4/2024 11:00:00"])
    assert seconds(read(one_day)) == [0, 3600]
    through_midnight = read(log_of(["3/4/2024 23:59:00", "3/5/2024 00:01:00"]))
    assert seconds(through_midnight) == [0, 120]
    assert through_midnight.findings.choices["date_order"].startswith("mdy")

    doubtful = log_of(["3/4/2024 10:00:00", "3/5/2024 10:00:00"])
    with pytest.raises(InputError, match=r":3: the date '3/5/2024' .* --date-order dmy or mdy"):
        read(doubtful)
    assert seconds(read(doubtful, date_order="mdy")) == [0, 86_400]
    assert seconds(read(doubtful, date_order="dmy")) == [0, 30 * 86_400]
    assert seconds(read(doubtful + "3/13/2024 10:00:00;3.7\n")) == [0, 86_400, 9 * 86_400]


@pytest.mark.parametrize(
    ("times", "message"),
    [
        (["10:00", "10:30"], ":2: .* --time-unit h or --time-unit min"),
        (["0", "1000", "2000"], "--time-unit s or --time-unit ms"),
        (["45355.541550926", "45355.541608796", "45356.5"], "--time-unit days"),
        (["0.541550926", "0.541608796"], "--time-unit days"),
        (["10:00:00", "10:61:00"], ":3: '10:61:00' .* not a time that a clock can show"),
        (["13/1/2024 10:00:00", "1/14/2024 10:00:00"], "do not all fit one order"),
        (["2024-02-28 10:00:00", "2024-02-30 10:00:00"], ":3: .* is not a time like"),
        (["0", "5", "9", "0", "1", "2", "3", "4", "10"], ":5: time falls back by 9 s .* --time"),
        (["0", "1", "99", "3", "4"], ":5: time falls back"),
        (["5", "5"], "time never advances"),
        (["0.5", "1e9"], ":3: .* limit of 3,660 days"),
        (["0.5", "1e300"], ":3: .* out of range"),
        (["1", "2", "00:00:03"], ":4: '00:00:03' is not a time like those above it"),
        (["1", "two", "3"], ":3: 'two' is not a time"),
    ],
)
def test_a_doubtful_time_is_refused(read, times, message):
    with pytest.raises(InputError, match=message):
        read(log_of(times))


@pytest.mark.parametrize("space", [" ", "\t", "  ", "\x1f", "\u00a0"])
def test_any_space_within_a_date_reads_alike(read, space):
    rows = f"30.10{space}.2024 23:59:58;3.7;1\n31.10.2024 00:00:01;3.7;1\n"
    assert seconds(read(f"Time;Voltage (V);Current (A)\n{rows}")) == [0, 3]
