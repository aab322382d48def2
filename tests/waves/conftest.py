import json
from pathlib import Path

import pytest

from cocotbext.packguard._cli import main

SCENARIO = """\
part: {part}
steps:
  - at: 1 s
    set: {{cell7: 4.5 V}}
until: 3 s
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Cell 7 bleeds from 1.002 to 1.064 s on, and CO goes off from 1.8 to 2.2 s."""
    monkeypatch.chdir(tmp_path)
    Path("oc.yaml").write_text(SCENARIO.format(part="CW1274ALBS"))
    Path("oc1073.yaml").write_text(SCENARIO.format(part="CW1073AAAS"))


@pytest.fixture
def check(capfd):
    """The verdict as JSON. The trace is a path, or a file's content."""

    def run(trace, *words, scenario="oc.yaml"):
        status = main(["check", scenario, saved(trace), "--json", *words])
        printed = capfd.readouterr()
        assert status in (0, 1), printed.err
        verdict = json.loads(printed.out)
        assert verdict["passed"] == (status == 0)
        return verdict

    return run


@pytest.fixture
def refusal(capfd):
    """The one line that a refused trace draws, on the descriptors that a child would write to."""

    def run(trace, *words, scenario="oc.yaml"):
        status = main(["check", scenario, saved(trace), *words])
        printed = capfd.readouterr()
        assert (status, printed.out, printed.err.count("\n")) == (2, "", 1)
        return printed.err

    return run


def saved(trace):
    if isinstance(trace, Path):
        return str(trace)
    Path("trace").write_bytes(trace.encode() if isinstance(trace, str) else trace)
    return "trace"
