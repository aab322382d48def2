"""`packguard parts`."""

import json

KEYS = "name family voc vocr vod vodr vbal vec1 vec2 vshr vcoc vlv toc tod tcoc"


def test_json_has_every_part_in_volts_and_seconds(cli):
    status, out, _ = cli("parts", "--json")
    parts = {part["name"]: part for part in json.loads(out)}
    assert (status, len(parts)) == (0, 23)
    assert all(list(part) == KEYS.split() for part in parts.values())
    alas = parts["CW1104ALAS"]
    assert (alas["voc"], alas["vcoc"], alas["tcoc"], alas["vbal"]) == (4.25, -0.02, 0.5, None)


def test_the_table_has_a_row_a_part(cli):
    assert sum(line.startswith("CW") for line in cli("parts")[1].splitlines()) == 23


def test_one_part_is_shown_with_its_limits_and_sources(cli):
    lines = cli("parts", "cw1104alas")[1].splitlines()
    row = " ".join(next(line for line in lines if line.startswith("toc ")).split())
    assert row == "toc tOC 800 ms 1 s 1.2 s overcharge delay catalogue; electrical table"
