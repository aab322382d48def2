from pathlib import Path

import pytest

from cocotbext.packguard._sim.build import Design, build
from cocotbext.packguard._sim.tools import find_simulator

HERE = Path(__file__).parent


@pytest.fixture(autouse=True)
def _server_importable(monkeypatch):
    monkeypatch.syspath_prepend(HERE)


@pytest.fixture
def simulator(sim):
    return find_simulator(sim)


@pytest.fixture
def toy_design():
    return Design([HERE / "toy.sv"], "toy")


@pytest.fixture
def toy(toy_design, simulator):
    return build(toy_design, simulator)


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    folder = tmp_path / "the cache"
    monkeypatch.setenv("PACKGUARD_CACHE", str(folder))
    return folder
