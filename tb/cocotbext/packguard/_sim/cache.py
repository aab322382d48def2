"""The build cache: one file for each key, which appears whole or not at all."""

from __future__ import annotations

import fcntl
import hashlib
import os
import shutil
import stat
import tempfile
from collections.abc import Callable
from pathlib import Path

from packguard._errors import ToolError


def cache_folder() -> Path:
    """$PACKGUARD_CACHE or the user's cache folder; if unwritable, a private temporary one."""
    try:
        folder = _preferred_folder()
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):  # RuntimeError: the user has no home folder
        return _private_folder()
    return folder


def cached(name: str, key: object, make: Callable[[Path], Path]) -> Path:
    """The file for `key`, whose `repr` must cover all that the file depends on.

    On a miss `make` gets an empty folder and returns the file that it made there. Other threads
    and processes that want the same file wait for it.
    """
    digest = hashlib.sha256(ascii(key).encode()).hexdigest()[:32]
    target = cache_folder() / f"{name[:64]}-{digest}"
    if target.is_file():
        return target
    try:
        locks = target.parent / "locks"
        locks.mkdir(exist_ok=True)
        with (locks / target.name).open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not target.is_file():
                _fill(target, make)
    except OSError as error:
        raise ToolError(
            f"cannot build in {target.parent}: {error.strerror or error}; "
            "set PACKGUARD_CACHE to another folder"
        ) from None
    return target


def _fill(target: Path, make: Callable[[Path], Path]) -> None:
    prefix = f"{target.name}.partial-"
    for abandoned in target.parent.glob(f"{prefix}*"):
        shutil.rmtree(abandoned, ignore_errors=True)
    with tempfile.TemporaryDirectory(
        prefix=prefix, dir=target.parent, ignore_cleanup_errors=True
    ) as work:
        made = make(Path(work))
        with made.open("rb") as file:
            os.fsync(file.fileno())
        made.replace(target)


def _preferred_folder() -> Path:
    if chosen := os.environ.get("PACKGUARD_CACHE"):
        return Path(chosen).expanduser().absolute()
    base = Path(os.environ.get("XDG_CACHE_HOME", ""))
    return (base if base.is_absolute() else Path.home() / ".cache") / "packguard"


def _private_folder() -> Path:
    """The cache holds programs that are run, so nobody else may be able to write there."""
    try:
        folder = Path(tempfile.gettempdir()) / f"packguard-cache-{os.getuid()}"
        folder.mkdir(mode=0o700, exist_ok=True)
        info = folder.lstat()
        if stat.S_ISDIR(info.st_mode) and info.st_uid == os.getuid() and not info.st_mode & 0o077:
            return folder
    except OSError:
        pass
    raise ToolError("there is no safe folder for builds; set PACKGUARD_CACHE to a writable one")
