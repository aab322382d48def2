"""The manual's pages with their code blocks, and the examples."""

import re
import shlex
from pathlib import Path

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"


def page(name):
    file = ROOT / ("README.md" if name == "README" else f"docs/{name}.md")
    return file.read_text(encoding="utf-8")


def blocks_of(name, *languages):
    fenced = re.findall(r"^```(\w*)\n(.*?)^```", page(name), re.MULTILINE | re.DOTALL)
    return [text for language, text in fenced if language in languages]


def commands_of(name):
    """Each command of the page's shell blocks, as words."""
    lines = "".join(blocks_of(name, "sh")).replace("\\\n", "").splitlines()
    return [words for line in lines if (words := shlex.split(line, comments=True))]


def transcripts_of(name):
    """Each `$ packguard` line of the page's console blocks: its arguments, and what is shown."""
    text = "".join(blocks_of(name, "console"))
    found = re.findall(r"^\$ packguard (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE)
    return [(shlex.split(command), shown) for command, shown in found]
