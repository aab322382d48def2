"""Draws docs/failure.png from a real report: the example design, with too long a tOC."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

DOCS = Path(__file__).parent
COMMAND = (
    "run overcharge.yaml --sources guard.sv --top guard --pins pins.yaml -P TOC_TICKS=1500 "
    "--report report.html"
)
SCENARIO = """\
title: One cell is overcharged, then recovers
steps:
  - {at: 0 s, set: {cells: 4.0 V}}
  - {at: 200 ms, set: {cell7: 4.35 V}}
  - {at: 2.1 s, set: {cell7: 4.05 V}}
until: 2.7 s
"""
ONLY_THE_FAILURE = "button, .controls, .facts, figcaption, nav { display: none !important; }"


def main():
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        for name in ("guard.sv", "pins.yaml"):
            shutil.copy(DOCS.parent / "examples/adc_protector" / name, folder)
        Path(folder, "overcharge.yaml").write_text(SCENARIO)
        words = [sys.executable, "-m", "cocotbext.packguard", *COMMAND.split()]
        if subprocess.run(words, cwd=folder).returncode != 1:
            sys.exit("the design was meant to fail")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 940, "height": 900})
        page.goto(Path(folder, "report.html").as_uri())
        page.add_style_tag(content=ONLY_THE_FAILURE)
        box = page.locator("#failures .run").bounding_box()
        clip = {"x": 12, "y": box["y"] + 1, "width": box["width"] + 24, "height": box["height"] - 4}
        page.screenshot(path=DOCS / "failure.png", clip=clip, full_page=True)


if __name__ == "__main__":
    main()
