"""The code and the commands of docs/coverage.md."""

import re
import shlex
from pathlib import Path

import pytest

from cocotbext.packguard import Coverage

PAGE = (Path(__file__).parents[2] / "docs/coverage.md").read_text(encoding="utf-8")
PLAN, PYTHON = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
FIRST, *OTHERS = re.findall(r"```sh\n(.*?)```", PAGE, re.DOTALL)


@pytest.mark.parametrize("block", [pytest.param(FIRST, marks=pytest.mark.slow), *OTHERS], ids=len)
def test_the_commands_pass(cli, block):
    Path("plan.py").write_text(PLAN)
    for line in block.splitlines():
        status, out, err = cli(*shlex.split(line)[1:])
        assert status == 0, out + err
    if "plan.py" in block:
        bins = {each.name: each for each in Coverage.load("packguard-out/coverage.json")}
        assert bins["user/short circuit in a hot pack"].hits


def test_the_python_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(PYTHON, {})
    assert Path("mine.xml").exists()


def test_the_exclusion_that_is_shown_is_real(cli):
    (line,) = re.findall(r"```text\n(.*?)\n```", PAGE, re.DOTALL)
    assert line in cli("cover", "--part", "CW1073AADS", "--list")[1]
