"""What a set of window checks did not decide, said once for the whole set."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from .._check.checker import Outcome
from .._report.terminal import printable


def summary_lines(
    runs: Sequence[tuple[Outcome, int]], left_out: Mapping[str, str]
) -> Iterator[str]:
    """`runs` has each outcome with its length. `left_out` has a reason for each label."""
    if length_ns := sum(ns for _, ns in runs):
        share = sum((outcome.undecided or 0) * ns for outcome, ns in runs) / length_ns
        yield f"Undecided: for {share:.1%} of the time, some pin would have passed at either level"
    for reason, count in Counter(left_out.values()).items():
        yield f"Left out: {count} scenario{'s' * (count != 1)} {reason}"
    notes = Counter(note for outcome, _ in runs for note in dict.fromkeys(outcome.notes))
    for note, count in notes.items():
        some = f" (in {count} of {len(runs)} runs)" if count < len(runs) else ""
        yield f"Note: {printable(note)}{some}"
    moved: dict[str, bool] = {}
    for outcome, _ in runs:
        for pin, edges in outcome.trace.items():
            moved[pin] = moved.get(pin, False) or len(edges) > 1
    if still := [pin for pin, has_moved in moved.items() if not has_moved]:
        yield f"Never moved: {', '.join(still)}"
