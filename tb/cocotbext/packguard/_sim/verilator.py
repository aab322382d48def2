"""Verilator: translates a design to C++ and links it with our main loop.

Verilator's makefiles are not used. They refuse paths with spaces, the wheel's copy names the tools
of the machine that built it, and they compile the run-time library again for every design.
"""

from __future__ import annotations

import functools
import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from packguard._errors import ToolError

from . import verilator_top
from .cache import cached
from .compile import (
    first_errors,
    hdl_error,
    preprocessor_options,
    run_tool,
    sim_source,
    tool_identity,
)
from .design import TIMESCALE, Build, Design, Launch
from .tools import Simulator

WAVE_SUFFIXES = (".vcd",)  # Verilator's FST writer needs the headers of zlib and lz4

_READ = ("--timing", "--timescale", TIMESCALE, "-Wno-fatal", "-Wno-lint", "-Wno-style")
_TRANSLATE = ("--cc", "--vpi", "-O3", "--prefix", "Vtop", "--Mdir", ".")
_CXX = ("-w", "-pthread", "-DVERILATOR=1", "-DVL_TIME_CONTEXT")
_OPTIMISE_DESIGN = ("-O2",)
_OPTIMISE_RUNTIME = ("-O1",)
# cocotb's library is loaded at run time, and finds the VPI in the program.
_LINK = ("-rdynamic", "-pthread", "-ldl", *(["-latomic"] if sys.platform == "linux" else []))


def compile_design(design: Design, simulator: Simulator, *, waves: bool, coverage: bool) -> Path:
    """The design's simulation program."""
    # What is hashed is what is compiled: the preprocessed text, which keeps the files' names.
    preprocess = ["-E", "--timing", "--relative-includes", *preprocessor_options(design)]
    text = _verilator(simulator, [*preprocess, *map(str, design.sources)])
    main = sim_source("verilator_main.cpp").read_text(encoding="utf-8")
    options = [*_READ, *_TRANSLATE]
    options += ["--trace"] if waves else []
    options += ["--coverage"] if coverage else []

    def make(work: Path) -> Path:
        (work / "design.sv").write_text(text, encoding="utf-8", errors="surrogateescape")
        (work / "main.cpp").write_text(main, encoding="utf-8")
        _write_top(design, simulator, work)
        files = ["--top-module", verilator_top.NAME, "top.sv", "design.sv"]
        _verilator(simulator, [*options, *files], work)
        return _link(simulator, work)

    recipe = [Path(file).read_bytes() for file in (__file__, verilator_top.__file__)]
    top = design.top, design.parameter_literals()
    key = tool_identity(simulator), recipe, options, main, top, text
    return cached(f"verilator-{design.top}", key, make)


def launch(build: Build, plusargs: list[str], waves: Path | None) -> Launch:
    """How to run a build."""
    from cocotb_tools import config

    library = config.lib_entry("vpi", "verilator")
    command = [str(build.program), f"+packguard_vpi={library}", *plusargs]
    return Launch(command, verilator_top.NAME, {"COCOTB_TRUST_INERTIAL_WRITES": "1"})


def _verilator(simulator: Simulator, options: list[str], folder: Path | None = None) -> str:
    root = {"VERILATOR_ROOT": str(simulator.runtime)}
    done = run_tool([simulator.executable, *options], folder, root)
    if done.returncode:
        raise hdl_error(simulator, done)
    return done.stdout


def _write_top(design: Design, simulator: Simulator, work: Path) -> None:
    """Elaborates the design once to learn its ports, and wraps it."""
    parameters = [f"-G{name}={text}" for name, text in design.parameter_literals().items()]
    output = ["--json-only", "--json-only-output", "tree.json", "--Mdir", "."]
    top = ["--top-module", design.top, *parameters]
    _verilator(simulator, [*_READ, *output, *top, "design.sv"], work)
    tree = (work / "tree.json").read_text(encoding="utf-8", errors="replace")
    (work / "top.sv").write_text(verilator_top.wrap(design, tree), encoding="utf-8")


def _link(simulator: Simulator, work: Path) -> Path:
    """Compiles what Verilator wrote, beside those run-time objects that the cache lacks."""
    listed = _read_file_lists(work / "Vtop_classes.mk")
    # Delays become C++20 coroutines; without them the older standard compiles sooner.
    standard = "-std=gnu++20" if listed["VM_TIMING"] == ["1"] else "-std=gnu++17"
    switches = [f"-D{name}={listed[name][0]}" for name in ("VM_TRACE", "VM_COVERAGE")]
    # One translation unit reads the headers once, and lets the main loop inline the design.
    groups = ("VM_CLASSES_FAST", "VM_SUPPORT_FAST", "VM_CLASSES_SLOW", "VM_SUPPORT_SLOW")
    units = [name for group in groups for name in listed[group]]
    (work / "all.cpp").write_text("".join(f'#include "{name}.cpp"\n' for name in [*units, "main"]))
    own = [standard, *switches, *_OPTIMISE_DESIGN, "-c", "all.cpp", "-o", "all.o"]

    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        compiled = pool.submit(_cxx, simulator, own, work)
        names = listed["VM_GLOBAL_FAST"] + listed["VM_GLOBAL_SLOW"]
        shared = list(pool.map(functools.partial(_runtime_object, simulator, standard), names))
        compiled.result()
    finally:
        pool.shutdown(cancel_futures=True)
    _cxx(simulator, ["all.o", *map(str, shared), *_LINK, "-o", "program"], work)
    return work / "program"


def _read_file_lists(makefile: Path) -> dict[str, list[str]]:
    text = makefile.read_text(encoding="utf-8", errors="replace").replace("\\\n", " ")
    found = re.findall(r"^(VM_\w+) *\+?=(.*)$", text, re.MULTILINE)
    return {name: words.split() for name, words in found}


def _runtime_object(simulator: Simulator, standard: str, name: str) -> Path:
    source = simulator.runtime / "include" / f"{name}.cpp"
    options = [standard, *_OPTIMISE_RUNTIME]

    def make(work: Path) -> Path:
        _cxx(simulator, [*options, "-c", str(source), "-o", "part.o"], work)
        return work / "part.o"

    return cached(name, (tool_identity(simulator), _CXX, options, source.read_bytes()), make)


def _cxx(simulator: Simulator, options: list[str], work: Path) -> None:
    assert simulator.compiler is not None
    include = simulator.runtime / "include"
    headers = [f"-I{include}", f"-I{include / 'vltstd'}"]
    done = run_tool([*simulator.compiler.command, *_CXX, *headers, *options], work)
    if done.returncode:
        raise ToolError(
            f"the C++ compiler ({simulator.compiler.version}) failed on Verilator's code; "
            f"set CXX to choose another:\n{first_errors(done.stderr)}"
        )
