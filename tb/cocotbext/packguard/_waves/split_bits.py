"""Vectors that a VCD file declares bit by bit, as `bal [3]`.

The library drops the index, and joins such bits only if they stand in order in one scope. So it is
given them as `<3>bal`, and they are joined here.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from .recording import Changes, Recording, ends_in

_DECLARED = re.compile(rb"(\$var\s+\S+\s+1\s+\S+\s+)([^\s\[]+)\s*\[(\d{1,6})\](?=\s+\$end)")
_MARKED = re.compile(r"(.*)<(\d{1,6})>([^.]+)")


def marked(header: bytes, names: Collection[str]) -> bytes:
    """A file's definitions, with the index moved in front of each of these names."""

    def mark(match: re.Match[bytes]) -> bytes:
        leaf = match[2].decode(errors="replace")
        wanted = any(ends_in(name, leaf) for name in names)
        return b"%s<%s>%s" % (match[1], match[3], match[2]) if wanted else match[0]

    return _DECLARED.sub(mark, header)


def joined(recording: Recording) -> Recording:
    """Each marked bit as `bal[3]`, and each whole set from bit 0 or 1 up as `bal` too."""
    widths, changes = dict(recording.widths), dict(recording.changes)
    vectors: dict[str, dict[int, Changes]] = defaultdict(dict)
    for path in recording.widths:
        if match := _MARKED.fullmatch(path):
            vector, index = match[1] + match[3], int(match[2])
            widths[f"{vector}[{index}]"] = widths.pop(path)
            if path in changes:
                changes[f"{vector}[{index}]"] = vectors[vector][index] = changes.pop(path)
    for vector, bits in vectors.items():
        if vector not in widths and min(bits) <= 1 and max(bits) - min(bits) + 1 == len(bits):
            widths[vector] = len(bits)
            changes[vector] = _vector([bits[index] for index in sorted(bits, reverse=True)])
    return replace(recording, widths=widths, changes=changes)


def _vector(bits: Sequence[Changes]) -> Changes:
    events = [(time_fs, place, bit) for place, own in enumerate(bits) for time_fs, bit in own]
    value, changes = ["x"] * len(bits), []
    for time_fs, place, bit in sorted(events, key=lambda event: event[0]):
        value[place] = bit
        changes.append((time_fs, "".join(value)))
    return changes
