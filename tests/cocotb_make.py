"""Runs cocotb's own Makefile flow, as a user would."""

import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"


def make(folder, sim, *settings):
    """Whether each cocotb test passed, by name, and all that was printed."""
    if " " in sys.prefix:
        pytest.skip("cocotb's Makefiles cannot be installed under a path with a space")
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("PYTEST_", "MAKE", "COCOTB_"))}
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["make", f"SIM={sim}", *settings],
        cwd=folder,
        env=kept | {"PATH": path},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=900,
    )
    assert (folder / "results.xml").exists(), done.stdout
    cases = ElementTree.parse(folder / "results.xml").iter("testcase")
    verdicts = {
        case.get("name"): not {child.tag for child in case} & {"failure", "error", "skipped"}
        for case in cases
    }
    assert verdicts, done.stdout
    assert (done.returncode == 0) == all(verdicts.values()), done.stdout
    return verdicts, done.stdout
