"""The files that a regression leaves in its output folder."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from packguard import __version__
from packguard._errors import InputError
from packguard._textfile import write_text

from .._regress.results import Result
from .html import html_page
from .junit import junit_xml

_JUNIT, _PAGE = "junit.xml", "index.html"


def clear_reports(folder: Path) -> None:
    """Remove an earlier run's verdict, so that it cannot be taken for that of a run that broke."""
    for path in (folder / _JUNIT, folder / _PAGE):
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise InputError(f"cannot replace it: {error.strerror}", str(path)) from None


def write_reports(folder: Path, results: Sequence[Result], sim: str, seed: int) -> Path:
    """Returns the page's path."""
    properties = {"packguard": __version__, "simulator": _simulator(sim), "seed": str(seed)}
    write_text(folder / _JUNIT, junit_xml(results, properties))
    write_text(folder / _PAGE, html_page(results, properties))
    return folder / _PAGE


def _simulator(sim: str) -> str:
    if sim == "model":
        return sim
    from .._sim.tools import find_simulator

    return f"{sim} {find_simulator(sim).version}"
