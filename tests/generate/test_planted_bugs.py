"""Generation alone finds planted bugs. `make planted` tries all of them, and CI a sample."""

import os
from contextlib import closing

import pytest

from cocotbext.packguard import CoveragePlan
from cocotbext.packguard._generate.campaign import Campaign
from cocotbext.packguard._generate.shrink import count_steps
from cocotbext.packguard._regress.target import OwnRtl
from cocotbext.packguard._regress.worker import Setup, Worker
from generate.planted_bugs import BUGS, plant
from packguard import dump_scenario, parse_scenario

SAMPLE = ["a dip of exactly tRESET is masked", "DCTL does not count as the load gone"]


@pytest.mark.parametrize("name", BUGS)
def test_each_bug_can_still_be_planted(name, tmp_path):
    assert BUGS[name].wrong in (plant(BUGS[name], tmp_path) / BUGS[name].file).read_text()


@pytest.mark.slow
@pytest.mark.parametrize("name", BUGS if os.environ.get("PACKGUARD_ALL_BUGS") else SAMPLE)
def test_a_planted_bug_is_found_and_shrunk_to_six_steps(name, tmp_path):
    bug = BUGS[name]
    setup = Setup("verilator", OwnRtl(rtl_dir=plant(bug, tmp_path)))
    campaign = Campaign(CoveragePlan(bug.part), setup)
    campaign.search(seed=1)
    with closing(campaign.run()) as results:
        assert any(result.status == "failed" for result in results)
    assert not campaign.coverage().closed

    ((result, small, _),) = campaign.shrunk(most=1)
    text = dump_scenario(small)
    print(f"\n{name}: {count_steps(result.job.scenario)} steps, shrunk to\n{text}")
    assert text.count("set:") == count_steps(small) <= 6

    with Worker(setup) as buggy, Worker(Setup("verilator", OwnRtl())) as sound:
        assert not buggy.judge(parse_scenario(text)).passed
        assert sound.judge(parse_scenario(text)).passed
