"""A regression on this machine's cores: interrupted, and two at once."""

import os
import signal
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from farm.processes import alive, simulators, wait


def regress(folder, *words, **options):
    command = [sys.executable, "-m", "cocotbext.packguard", "regress", "--out", folder, *words]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options)


def totals(folder):
    root = ElementTree.parse(folder / "junit.xml").getroot()
    return {name: int(root.get(name)) for name in ("tests", "failures", "errors", "skipped")}


@pytest.mark.slow
def test_ctrl_c_ends_the_simulators_and_keeps_the_finished_results(tmp_path):
    def hear_ctrl_c():  # a shell's background job starts with it ignored
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with regress(tmp_path, "--part", "CW1073", "--plain-clock", preexec_fn=hear_ctrl_c) as run:
        running = wait(lambda: simulators(run))
        wait(lambda: running[0].cpu_times().user > 2)
        run.send_signal(signal.SIGINT)
        _, err = run.communicate()
    assert (run.returncode, b"Traceback" in err) == (130, False)
    wait(lambda: not any(map(alive, running)))
    counts = totals(tmp_path)
    assert 0 < counts["skipped"] < counts["tests"]
    assert counts["errors"] == counts["failures"] == 0


@pytest.mark.slow
def test_two_runs_fill_one_empty_cache_at_once(tmp_path, icarus):
    words = ["--part", "CW1104ALAS", "normal/*", "--sim", icarus, "-j", "1"]
    environment = {**os.environ, "PACKGUARD_CACHE": str(tmp_path / "cache")}
    runs = [regress(tmp_path / name, *words, env=environment) for name in "ab"]
    outputs = [run.communicate() for run in runs]
    assert [run.returncode for run in runs] == [0, 0], outputs
    assert len(list((tmp_path / "cache").glob("icarus-*"))) == 1
