"""Results as one self-contained page: the verdict, the failures, then every scenario."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from html import escape

from .._regress.results import Result, exit_status
from .terminal import printable

_STYLE = """
body { font: 15px system-ui, sans-serif; margin: 2em auto; max-width: 70em; }
td, th { padding: 0.1em 1em 0.1em 0; text-align: left; }
pre { white-space: pre-wrap; }
.passed { color: #176f2c; } .failed, .error { color: #b3261e; }
"""


def html_page(results: Sequence[Result], properties: dict[str, str]) -> str:
    verdict = "failed" if exit_status(list(results)) else "passed"
    counts = Counter(result.status for result in results)
    facts = [f"{count} {status}" for status, count in counts.items()]
    facts += [f"{name} {value}" for name, value in properties.items()]
    failures = "".join(
        f"<h3>{_text(result.job.label)}</h3><pre>{'<br>'.join(map(_text, result.details()))}</pre>"
        for result in results
        if result.status in ("failed", "error")
    )
    rows = "".join(
        f"<tr><td>{_text(result.job.label)}<td class={result.status}>{result.status}"
        f"<td>{_text(result.job.scenario.title)}"
        for result in results
    )
    return (
        f"<!doctype html><meta charset=utf-8><title>packguard: {verdict}</title>"
        f"<style>{_STYLE}</style><h1 class={verdict}>Regression {verdict}</h1>"
        f"<p>{_text(', '.join(facts))}</p>{failures}"
        f"<table><tr><th>Scenario<th>Result<th>Title{rows}</table>\n"
    )


def _text(text: str) -> str:
    return escape(printable(text))
