"""Time, memory and scaling of `packguard replay` on long logs, which this script writes itself.

    python benchmarks/replay.py [--rows 1000000] [SHAPE ...]

Each log is replayed by the real command, in a process of its own, at a tenth of the rows and at
all of them. The exit status is 1 if a million rows take 10 s of CPU time or 500 MB.
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import datetime, timedelta
from math import sin, tau
from pathlib import Path
from random import Random

SHAPES = {
    "cycling": "7 cells, current and temperature at 10 Hz; cycles past VOC and VOD, with noise",
    "wide": "the same among 24 more columns, as a cycler exports it",
    "dated": "the same with dates, semicolons, decimal commas and a temperature on every tenth row",
    "chatter": "as cycling, but the current jumps at random between charge, rest and discharge",
}
MOST_S, MOST_MB = 10, 500
CYCLE_ROWS = 50_000


def rows_of(shape: str, count: int) -> Iterator[str]:
    draw, start = Random(1).random, datetime(2024, 10, 23, 20)
    spare = 24 * (shape == "wide")
    separator = ";" if shape == "dated" else ","
    clock = "Time" if shape == "dated" else "Time (s)"
    names = [clock, *(f"Cell {cell} (V)" for cell in range(1, 8)), "Current (A)", "Temp (C)"]
    yield separator.join(names + [f"Counter {n}" for n in range(spare)])
    for row in range(count):
        phase = row / CYCLE_ROWS * tau
        volts = 3.52 + 0.75 * sin(phase)
        amperes = 6 * draw() - 3 if shape == "chatter" else 3 * sin(phase + tau / 4) + draw() / 50
        fields = [f"{volts + cell * 0.004 + draw() * 0.002:.4f}" for cell in range(7)]
        fields += [f"{amperes:.3f}", f"{30 + 8 * sin(phase) + draw():.1f}"]
        if shape == "dated":
            stamp = (start + timedelta(seconds=row / 10)).strftime("%d.%m.%Y %H:%M:%S,%f")[:-5]
            fields[-1] *= row % 10 == 0
            yield f"{stamp};{';'.join(fields).replace('.', ',')}"
        else:
            yield ",".join([f"{row / 10:.1f}", *fields, *[f"{row % 997}.5"] * spare])


def measure(log: Path, rows: int) -> tuple[float, float, float, int]:
    """CPU seconds, wall seconds, peak megabytes and trips."""
    command = [sys.executable, "-m", "cocotbext.packguard", "replay", str(log), "--json"]
    command += ["--part", "CW1274ALBS", "--rsense", "5mOhm"]
    with tempfile.TemporaryFile() as output:
        started = time.monotonic()
        process = subprocess.Popen(command, stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        wall_s = time.monotonic() - started
        if process.returncode:
            sys.exit(f"the replay of {log.name} failed")
        output.seek(0)
        # The edges come last. Reading them would swell this process, and so the next one's peak.
        result = json.loads(output.read(1 << 22).partition(b', "pins"')[0] + b"}")
    if result["samples"] != rows:
        sys.exit(f"{log.name}: {result['samples']} rows were read, not {rows}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return usage.ru_utime + usage.ru_stime, wall_s, peak_bytes / 1e6, len(result["trips"])


def main() -> int:
    listing = "\n".join(f"  {name}: {text}" for name, text in SHAPES.items())
    parser = argparse.ArgumentParser(
        description=f"{__doc__}\n{listing}", formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("shapes", nargs="*", metavar="SHAPE", help="default: all")
    parser.add_argument("--rows", type=int, default=1_000_000)
    args = parser.parse_args()
    if unknown := set(args.shapes) - set(SHAPES):
        parser.error(f"there is no shape {min(unknown)!r}; choose from {', '.join(SHAPES)}")
    print("shape         rows  file MB  trips   CPU s  wall s  peak MB  CPU ratio")
    missed = False
    for shape in args.shapes or SHAPES:
        before_s = 0.0
        for rows in (args.rows // 10, args.rows):
            with tempfile.TemporaryDirectory() as folder:
                log = Path(folder, f"{shape}.csv")
                with log.open("w", encoding="utf-8") as stream:
                    stream.writelines(f"{line}\n" for line in rows_of(shape, rows))
                size_mb = log.stat().st_size / 1e6
                cpu_s, wall_s, peak_mb, trips = measure(log, rows)
            over = rows <= 1_000_000 and (cpu_s >= MOST_S or peak_mb >= MOST_MB)
            missed |= over
            ratio = f"{cpu_s / before_s:11.1f}" if before_s else ""
            print(
                f"{shape:8}{rows:10,}{size_mb:9.0f}{trips:7}{cpu_s:8.2f}{wall_s:8.2f}{peak_mb:9.0f}"
                f"{ratio}{'  over the target' * over}",
                flush=True,
            )
            before_s = cpu_s
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
