import json
import os
import subprocess
import sys
from contextlib import ExitStack

import pytest

from farm.processes import wait

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    """A real scheduler and worker processes on loopback, each in a folder of its own."""

    def __init__(self, folder, stack):
        self._folder, self._stack = folder, stack
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", file)
        self.address = wait(lambda: self._address(file))

    def add_worker(self, **environment):
        options = ["--no-nanny", "--nthreads", "1", "--memory-limit", "0"]
        return self._start("worker", self.address, *options, **environment)

    def _start(self, role, *options, **environment):
        home = self._folder / f"{role}{len(list(self._folder.iterdir()))}"
        home.mkdir()
        process = subprocess.Popen(
            [sys.executable, "-m", f"distributed.cli.dask_{role}", *options, *LOOPBACK],
            cwd=home,
            env={**os.environ, "DASK_TEMPORARY_DIRECTORY": str(home), **environment},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self._stack.enter_context(process)
        self._stack.callback(process.kill)
        return process

    @staticmethod
    def _address(file):
        try:
            return json.loads(file.read_text())["address"]
        except (OSError, ValueError):
            return None


@pytest.fixture
def cluster(tmp_path_factory):
    with ExitStack() as stack:
        yield Cluster(tmp_path_factory.mktemp("cluster"), stack)
