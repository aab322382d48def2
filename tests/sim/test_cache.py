"""The cache survives concurrent and interrupted builds, and finds a safe place."""

import signal
import subprocess
import sys
import tempfile

import pytest

from cocotbext.packguard._sim.cache import cache_folder, cached
from packguard._errors import ToolError

BUILDER = """
import os, sys, threading, time
from cocotbext.packguard._sim.cache import cached

def make(work):
    os.write(1, b"made\\n")
    with (work / "file").open("w") as file:
        print("first", end=" ", file=file, flush=True)
        if "die" in sys.argv:
            os.kill(os.getpid(), 9)
        time.sleep(0.3)
        print("second", file=file)
    return work / "file"

for _ in range(3):
    threading.Thread(target=lambda: os.write(1, cached("thing", 1, make).read_bytes())).start()
"""


def builder(*arguments):
    command = [sys.executable, "-c", BUILDER, *arguments]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True)


def test_threads_and_processes_share_one_build(empty_cache):
    builders = [builder() for _ in range(3)]
    lines = [line for each in builders for line in each.communicate()[0].splitlines()]
    assert sorted(lines) == ["first second"] * 9 + ["made"]


def test_a_killed_build_is_made_again_and_cleared_away(empty_cache):
    killed = builder("die")
    killed.communicate()
    assert killed.returncode == -signal.SIGKILL
    assert builder().communicate()[0].splitlines() == ["made"] + ["first second"] * 3
    assert len(list(empty_cache.glob("thing-*"))) == 1


def test_a_full_disk_is_one_message(empty_cache):
    def make(work):
        raise OSError(28, "No space left on device")

    with pytest.raises(ToolError, match="No space left on device; set PACKGUARD_CACHE"):
        cached("thing", 1, make)


def test_the_default_is_the_users_cache_folder(tmp_path, monkeypatch):
    monkeypatch.delenv("PACKGUARD_CACHE", raising=False)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", "")
    assert cache_folder() == tmp_path / ".cache" / "packguard"
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "xdg"))
    assert cache_folder() == tmp_path / "xdg" / "packguard"


def test_an_unwritable_cache_falls_back_only_to_a_private_folder(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("PACKGUARD_CACHE", str(tmp_path / "file" / "cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    folder = cache_folder()
    assert (folder.parent, folder.stat().st_mode & 0o777) == (tmp_path, 0o700)
    folder.chmod(0o777)
    with pytest.raises(ToolError, match="no safe folder"):
        cache_folder()
