"""Coverage files: merging, refusing damage, and exports as other tools read them."""

import json
from itertools import permutations
from xml.etree import ElementTree

import pytest
import yaml

from cocotbext.packguard import Coverage
from cocotbext.packguard._coverage.database import BinCount
from packguard import InputError

RTL, ODD = "CW1104ALAS on rtl", 'user/<"bin" & µ>'
A = Coverage(
    [
        BinCount(RTL, "path/one", "normal.on", 2),
        BinCount(RTL, "path/two", "normal.on", 0),
        BinCount(RTL, "delay/three", "normal.unbroken", 0, "ruled out here"),
        BinCount(RTL, "path/never", "normal.on", 0, "it cannot be"),
        BinCount(RTL, ODD, "", 1),
    ]
)
B = Coverage(
    [
        BinCount(RTL, "path/one", "normal.on", 1),
        BinCount(RTL, "delay/three", "normal.unbroken", 0),
        BinCount(RTL, "path/never", "normal.on", 0, "nor can it here"),
    ]
)
MODEL = Coverage([BinCount("CW1104ALAS on the model", "path/two", "normal.on", 5)])


def test_a_merge_is_the_same_file_in_any_order_and_grouping(tmp_path):
    texts = set()
    for a, b, c in permutations((A, B, MODEL)):
        for merged in (a.merge(b, c), a.merge(b.merge(c))):
            merged.save(tmp_path / "c.json")
            assert Coverage.load(tmp_path / "c.json") == merged
            texts.add((tmp_path / "c.json").read_text())
    assert len(texts) == 1


def test_a_merge_hides_no_hole():
    merged = A.merge(B, MODEL)
    assert [each.name for each in merged.holes()] == ["delay/three", "path/two"]
    assert [each.name for each in merged.exclusions()] == ["path/never"]
    assert [each.hits for each in merged if each.name == "path/one"] == [3]
    assert (merged.hit, merged.bins, merged.closed) == (3, 5, False)
    assert not Coverage().closed


def with_bin(fields, version=1):
    return json.dumps({"format": "packguard-coverage", "version": version, "groups": {"g": fields}})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "c.json:1: this is not JSON"),
        ("[" * 100_000, "not a coverage file"),
        ('{"bins": 3}', "not a coverage file"),
        (with_bin({}, version=2), "upgrade packguard"),
        (with_bin({}, version="1"), "damaged"),
        (with_bin([]), "damaged"),
        (with_bin({"b": {"clause": "", "hits": -1}}), "count of hits"),
        (with_bin({"b": {"clause": "", "hits": True}}), "count of hits"),
        (with_bin({"b": 1, "c": 1}).replace('"c"', '"b"'), "c.json: 'b' is there twice"),
        (with_bin({}), "nothing to judge"),
    ],
    ids=range(10),
)
def test_a_damaged_file_is_refused(cli, tmp_path, text, message):
    (tmp_path / "c.json").write_text(text)
    status, _, err = cli("coverage", "holes", "c.json")
    assert (status, err.count("\n")) == (2, 1)
    assert message in err


def test_a_file_saved_by_windows_reads_the_same(tmp_path):
    A.save(path := tmp_path / "c.json")
    path.write_bytes(path.read_text().replace("\n", "\r\n").encode("utf-16"))
    assert Coverage.load(path) == A


def test_the_command_lists_holes_and_exclusions(cli):
    A.save("a.json")
    B.save("b.json")
    MODEL.save("m.json")
    status, out, _ = cli("coverage", "holes", "a.json")
    assert (status, out) == (
        1,
        f"{RTL}: 2 of 3 bins (66.6 %), 2 excluded\n  path/two [normal.on]\n",
    )
    assert cli("coverage", "holes", "m.json")[0] == 0
    assert "excluded because it cannot be" in cli("coverage", "excluded", "a.json")[1]
    assert cli("coverage", "merge", "a.json", "b.json", "-o", "a.json")[0] == 0
    assert Coverage.load("a.json") == A.merge(B)
    assert json.loads(cli("coverage", "show", "a.json", "--json")[1])["bins"] == 4


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("hole a.json", "did you mean holes?"),
        ("merge a.json", "add -o FILE"),
        ("merge a.json ./a.json -o b.json", "named twice"),
        ("export a.json -o a.json", "would replace"),
        ("show missing.json", "no such file"),
    ],
)
def test_the_command_refuses_bad_usage(cli, words, message):
    A.save("a.json")
    status, _, err = cli("coverage", *words.split())
    assert status == 2
    assert message in err
    assert Coverage.load("a.json") == A


def test_pyucis_validates_and_reads_the_ucis_export(tmp_path):
    from ucis.report.coverage_report_builder import CoverageReportBuilder
    from ucis.xml import validate_ucis_xml
    from ucis.xml.xml_factory import XmlFactory

    A.merge(MODEL).export(path := tmp_path / "ucis.xml")
    assert validate_ucis_xml(str(path))
    report = CoverageReportBuilder.build(XmlFactory.read(str(path)))
    points = {(g.name, point.name): point for g in report.covergroups for point in g.coverpoints}
    assert {b.name: b.count for b in points[RTL, "path"].bins} == {"path/one": 2, "path/two": 0}
    assert [b.name for b in points[RTL, "path"].ignore_bins] == ["path/never"]
    assert points[RTL, "path"].coverage == 50
    assert [b.name for b in points[RTL, "user"].bins] == [ODD]
    assert points["CW1104ALAS on the model", "path"].coverage == 100


@pytest.mark.parametrize("kind", ["xml", "yaml"])
def test_cocotb_coverage_merges_the_export(tmp_path, kind):
    from cocotb_coverage.coverage import merge_coverage

    one, other, merged = (tmp_path / f"{name}.{kind}" for name in ("one", "other", "merged"))
    A.export(one, f"cocotb-{kind}")
    A.merge(Coverage([BinCount(RTL, "path/two", "normal.on", 4)])).export(other, f"cocotb-{kind}")
    merge_coverage(lambda message: None, str(merged), str(one), str(other))
    if kind == "xml":
        top = ElementTree.parse(merged).getroot()
        counts = {e.get("bin"): int(e.get("hits")) for e in top.iter() if e.get("bin")}
    else:
        items = yaml.safe_load(merged.read_text())
        top = items["top"]
        counts = {k: v for item in items.values() for k, v in item.get("bins:_hits", {}).items()}
    assert counts == {"path/one": 4, "path/two": 4, ODD: 2}
    assert [float(top.get(key)) for key in ("size", "coverage", "cover_percentage")] == [3, 3, 100]


def test_an_unknown_format_is_refused(tmp_path):
    with pytest.raises(InputError, match="did you mean ucis"):
        A.export(tmp_path / "x", "ucsi")
