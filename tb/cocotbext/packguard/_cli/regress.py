"""`packguard regress`: the datasheet suite under the scoreboard."""

from __future__ import annotations

import argparse
import shlex
import time
from contextlib import closing
from dataclasses import replace
from typing import TYPE_CHECKING

from packguard._errors import InputError

from .._farm.shard import SHARD_FILE, Shard
from .._regress.pool import run_jobs
from .._regress.results import Job, Result, exit_status
from .._regress.selection import design_scenarios, matching, regression_scenarios
from .._regress.worker import Setup
from .._report.terminal import Progress
from . import INTERRUPTED, design_options, options, regression_report

if TYPE_CHECKING:
    from .._pinmap.wiring import MappedWiring


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Run the datasheet scenarios on our RTL under the scoreboard, or on your design against "
        "the datasheet's limits, and write junit.xml and index.html."
    )
    parser.epilog = (
        "example: packguard regress --part CW1274ALBS 'overcharge/*' --sim icarus\n"
        "example: packguard regress --sources bms.sv --top bms --pins pins.yaml"
    )
    parser.add_argument("globs", nargs="*", metavar="GLOB", help="run only matching scenarios")
    parser.add_argument(
        "--part", action="append", help="a part or a family; may be repeated (default: all)"
    )
    parser.add_argument(
        "--seed",
        type=options.seed,
        default=1,
        metavar="N",
        help="the seed of the random scenarios that follow each part's suite (default: 1)",
    )
    parser.add_argument("--list", action="store_true", help="name the scenarios and run nothing")
    parser.add_argument("--fail-fast", action="store_true", help="stop at the first failure")
    parser.add_argument("--shard", metavar="I/N", help="run one of N shares, such as 2/4")
    regression_report.add_coverage_option(parser)
    options.add_simulation_options(parser, default_sim="verilator")
    options.add_farm_options(parser)
    design_options.add_design_options(parser)


def run(args: argparse.Namespace) -> int:
    setup = replace(options.make_setup(args), exhibits="brief")
    shard = None if args.shard is None else Shard.parse(args.shard)
    whole, left_out = _jobs(args, design_options.wiring_of(setup))
    jobs = shard.of(whole) if shard else whole
    if args.list:
        width = max(len(job.label) for job in jobs)
        print("\n".join(f"{job.label:<{width}}  {job.scenario.title}" for job in jobs))
        return 0

    regression_report.prepare(args, SHARD_FILE)
    started = time.monotonic()
    finished: dict[str, Result] = {}
    interrupted = False
    try:
        _collect(jobs, setup, args, finished)
    except KeyboardInterrupt:
        interrupted = True
    results = [finished.get(job.label, Result(job)) for job in jobs]
    if shard:
        _save_shard(args, setup, shard, whole, results, left_out)
    regression_report.write(args, setup, results, left_out, time.monotonic() - started, interrupted)
    if shard:
        print(f"This is shard {shard}; `packguard merge` gives the verdict on all {len(whole)}.")
    return INTERRUPTED if interrupted else exit_status(results)


def _save_shard(
    args: argparse.Namespace,
    setup: Setup,
    shard: Shard,
    whole: list[Job],
    results: list[Result],
    left_out: dict[str, str],
) -> None:
    from .._farm.saved import Regression, save

    save(args.out, Regression.of(setup, args.seed, whole, left_out), shard, results)


def _jobs(
    args: argparse.Namespace, wiring: MappedWiring | None
) -> tuple[list[Job], dict[str, str]]:
    """The jobs, and the reason for each scenario that the user's design cannot run."""
    again = ["--seed", str(args.seed), *options.repeat_options(args)]
    if wiring is not None:
        chosen, left_out = design_scenarios(wiring, args.globs, args.seed)
        # The map may hold a custom part, which has no name that --part would take.
        command = ["packguard", "regress", *(["--part", args.part[0]] if args.part else [])]
        jobs = [
            Job(label, scenario, shlex.join([*command, scenario.name, *again]))
            for label, scenario in chosen.items()
        ]
        return jobs, left_out
    # A random scenario expects nothing, so the model alone could not fail it.
    seed = None if args.sim == "model" else args.seed
    scenarios = {
        f"{part.name}/{scenario.name}": scenario
        for part in options.chosen_parts(args.part)
        for scenario in regression_scenarios(part, seed)
    }
    if not scenarios:
        raise InputError("there is no scenario to run")
    return [
        Job(label, scenario, shlex.join([*_command_for(label), *again]))
        for label, scenario in matching(scenarios, args.globs).items()
    ], {}


def _command_for(label: str) -> list[str]:
    part, _, name = label.partition("/")
    return ["packguard", "regress", "--part", part, name]


def _collect(
    jobs: list[Job], setup: Setup, args: argparse.Namespace, finished: dict[str, Result]
) -> None:
    failures = 0
    with Progress(len(jobs)) as progress, closing(run_jobs(jobs, setup, args.jobs)) as results:
        for result in results:
            finished[result.job.label] = result
            progress.advance(failed=result.status != "passed")
            if result.status == "passed":
                continue
            failures += 1
            regression_report.show_failure(progress, result, failures)
            if args.fail_fast:
                return
