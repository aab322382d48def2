"""`packguard regress`: the datasheet suite under the scoreboard."""

from __future__ import annotations

import argparse
import shlex
import time
from contextlib import closing

from packguard._errors import InputError

from .._regress.pool import run_jobs
from .._regress.results import Job, Result, exit_status
from .._regress.selection import matching, regression_scenarios
from .._regress.worker import Setup
from .._report.files import clear_reports, write_reports
from .._report.terminal import Progress, summary, verdict_lines
from . import INTERRUPTED, options

_MOST_FAILURES_SHOWN = 20


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Run the datasheet scenarios on the RTL under the scoreboard, and write junit.xml and "
        "index.html."
    )
    parser.epilog = "example: packguard regress --part CW1274ALBS 'overcharge/*' --sim icarus"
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
    options.add_simulation_options(parser, default_sim="verilator")


def run(args: argparse.Namespace) -> int:
    setup = options.make_setup(args)
    jobs = _jobs(args)
    if args.list:
        width = max(len(job.label) for job in jobs)
        print("\n".join(f"{job.label:<{width}}  {job.scenario.title}" for job in jobs))
        return 0

    options.prepare_folder(args.out)
    clear_reports(args.out)
    started = time.monotonic()
    finished: dict[str, Result] = {}
    interrupted = False
    try:
        _collect(jobs, setup, args, finished)
    except KeyboardInterrupt:
        interrupted = True
    results = [finished.get(job.label, Result(job)) for job in jobs]
    report = write_reports(args.out, results, setup.sim, args.seed)
    print(summary(results, setup.sim, time.monotonic() - started))
    print(f"Report: {report}")
    return INTERRUPTED if interrupted else exit_status(results)


def _jobs(args: argparse.Namespace) -> list[Job]:
    # A random scenario expects nothing, so the model alone could not fail it.
    seed = None if args.sim == "model" else args.seed
    scenarios = {
        f"{part.name}/{scenario.name}": scenario
        for part in options.chosen_parts(args.part)
        for scenario in regression_scenarios(part, seed)
    }
    if not scenarios:
        raise InputError("there is no scenario to run")
    again = ["--seed", str(args.seed), *options.repeat_options(args)]
    return [
        Job(label, scenario, shlex.join([*_command_for(label), *again]))
        for label, scenario in matching(scenarios, args.globs).items()
    ]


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
            if failures <= _MOST_FAILURES_SHOWN:
                progress.say("\n".join(verdict_lines(result)))
            elif failures == _MOST_FAILURES_SHOWN + 1:
                progress.say("Further failures are in the report only.")
            if args.fail_fast:
                return
