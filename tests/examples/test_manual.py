"""The code in the pages on users' designs is the examples', and their commands run."""

import re
import shlex
import shutil

import pytest

from cocotb_make import EXAMPLES
from cocotbext.packguard._cli import main
from cocotbext.packguard._pinmap.reader import KEYS
from packguard._window.waivers import WAIVABLE

PAGES = {
    name: (EXAMPLES.parent / f"docs/{name}.md").read_text() for name in ("your-rtl", "pin-maps")
}


def blocks(*languages):
    fenced = re.findall(r"^```(\w+)\n(.*?)^```", "".join(PAGES.values()), re.MULTILINE | re.DOTALL)
    return [text for language, text in fenced if language in languages]


def test_every_listing_is_cut_from_an_example():
    files = [
        file.read_text() for suffix in ("py", "yaml") for file in EXAMPLES.glob(f"*/*.{suffix}")
    ]
    listings = blocks("python", "yaml")
    assert len(listings) >= 8
    assert [text for text in listings if not any(text in file for file in files)] == []


def test_every_key_and_waiver_is_documented():
    windows = (EXAMPLES.parent / "docs/windows.md").read_text()
    assert [key for key in KEYS if f"`{key}`" not in PAGES["pin-maps"]] == []
    assert [name for name in WAIVABLE if f"`{name}`" not in windows] == []


@pytest.mark.slow
@pytest.mark.parametrize("sim", ["icarus"], indirect=True)
def test_the_commands_pass(sim, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(EXAMPLES / "adc_protector", tmp_path / "example"))
    commands = [shlex.split(line) for text in blocks("sh") for line in text.splitlines()]
    assert [main(words[1:]) for words in commands] == [0, 0, 0]
