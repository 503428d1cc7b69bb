import csv
import json
import os
import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose

import behrens_fisher_dist as bf
from tests.support import EXAMPLE, ROOT, TESTS, X1, X2, samples

BASE = ("compare", EXAMPLE, "--group", "group")


def test_json(command):
    found = json.loads(command(*BASE, "--json"))
    assert (found["format_version"], found["groups"], found["n"]) == (
        1,
        ["first", "second"],
        [4, 4],
    )
    assert found["variables"] == ["x", "y"]
    assert_allclose(found["difference"], X1.mean(axis=0) - X2.mean(axis=0))
    assert_allclose(
        [found["contour_probability"], found["log_threshold"]], [0.9885136531, -9.6660961598]
    )
    assert tuple(found["tests"]) == TESTS


def test_options(command):
    options = "--groups", "second", "first", "--prior", "geisser-cornfield", "--prob", "0.99"
    found = json.loads(command(*BASE, *options, "--delta0", "-2e2", "1", "--json"))
    assert found["log_threshold"] == pytest.approx(-10.731952819605548)
    assert (found["delta0"], found["in_region"]) == ([-200, 1], False)
    assert found["difference"][0] > 0
    power = json.loads(command(*BASE, "--prior", "power:2/geisser-cornfield", "--json"))
    assert power["log_threshold"] == pytest.approx(-8.310795184916808)


def test_the_report_in_words(command):
    report = " ".join(command(*BASE, "--full").split())
    for phrase in (
        "first minus second",
        "inside the 95% credible region",
        "0.9885",
        "not convex",
        "Box's M",
    ):
        assert phrase in report
    assert "outside the 95% credible region" in command(
        "compare", ROOT / "examples" / "electricity.toml", "--full"
    )


def test_matched(command, tmp_path):
    found = json.loads(command(*BASE, "--matched", "--json", "--plot", tmp_path / "a.png"))
    assert found["log_threshold"] == pytest.approx(bf.matched_region(X1, X2).log_threshold)
    assert "95% confidence region" in " ".join(command(*BASE, "--matched", "--full").split())


@pytest.mark.parametrize(
    ("dim", "name", "start"),
    [
        (1, "a.svg", b"<?xml"),
        (2, "a.png", b"\x89PNG"),
        pytest.param(3, "a.pdf", b"%PDF", marks=pytest.mark.slow),
        pytest.param(8, "a.PNG", b"\x89PNG", marks=pytest.mark.slow),
    ],
)
def test_names_stay_text_everywhere(command, tmp_path, dim, name, start):
    names = [r"$\frac{ x$", "=1+1", "<i>\x1b[31m", *"defgh"][:dim]
    with open(tmp_path / "in.csv", "w", newline="") as stream:
        groups = zip(("$a_", "\x1b]0;b$"), samples(0, dim, 12, 12), strict=True)
        csv.writer(stream).writerows(
            [["group", *names], *([g, *row] for g, x in groups for row in x)]
        )
    report = command(
        "compare", tmp_path / "in.csv", "--plot", tmp_path / name, "--output", tmp_path / "out.csv"
    )
    assert "\x1b" not in report
    assert (tmp_path / name).read_bytes().startswith(start)
    assert ("\n'=1+1," in (tmp_path / "out.csv").read_text()) == (dim > 1)
    page = bf.compare(
        *(bf.Summary.from_data(x, names=names) for x in samples(0, dim, 12, 12))
    )._repr_html_()
    assert "<i>" not in page


def test_a_conjugate_prior_with_too_few_rows_for_the_tests():
    first = np.vstack([X1[:2], [np.nan, 0]])
    result = bf.compare(
        first, X2, prior=bf.NormalInverseWishart([0, 0], 1, 3, np.eye(2)), nan_policy="omit"
    )
    assert (result.tests, result.box_m) == ({}, None)
    assert "classical tests were left out" in result.report(full=True)
    assert result.to_dict()["rows_dropped"][0]["lines"] == [2]


def test_no_output_overwrites_an_input(command, tmp_path):
    data = shutil.copy(EXAMPLE, tmp_path / "data.csv")
    os.symlink(data, tmp_path / "link.png")
    for option, path in (("--output", data), ("--plot", tmp_path / "link.png")):
        assert "overwrite the input" in command("compare", data, option, path, fails=True)
    assert data.read_bytes() == EXAMPLE.read_bytes()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("compare", "no-such-file.csv"), "cannot read no-such-file.csv"),
        (("compare", ROOT), "cannot read"),
        ((*BASE, "--prob", "95"), "0.95"),
        ((*BASE, "--prob", "high"), "--prob"),
        ((*BASE, "--prior", "flat"), "unknown prior"),
        ((*BASE, "--columns", "z"), "no column 'z'"),
        ((*BASE, "--groups", "first", "FIRST"), "no group 'FIRST'|twice"),
        ((*BASE, "--delta0", "1"), "length 2"),
        ((*BASE, "--plot", "a.gif"), ".png, .svg or .pdf"),
        ((*BASE, "--plot", "no-such-folder/a.png"), "folder does not exist"),
        ((*BASE, "--matched", "--prior", "geisser-cornfield"), "Jeffreys"),
        ((), "required"),
    ],
)
def test_bad_input_gets_one_message(command, arguments, message):
    assert any(part in command(*arguments, fails=True) for part in message.split("|"))


def test_a_margin_for_all_variables_or_for_each(command):
    def found(*margin):
        report = command(*BASE, "--json", "--margin", *margin)
        return json.loads(report)["equivalence"]

    assert (found(30)["margin"], found(30)["region_inside"]) == ([30, 30], True)
    assert found(30, 10)["within"] == [True, False]
    assert "positive" in command(*BASE, "--margin", -1, fails=True)


def test_choosing_the_tests(command):
    flags = "--tests", "yao", "bootstrap", "--tests", "gamage", "--draws", 499, "--seed", 3
    found = json.loads(command(*BASE, *flags, "--json"))["tests"]
    alone = bf.mean_test(X1, X2, "bootstrap", draws=499, rng=3)
    assert list(found) == ["yao", "bootstrap", "gamage"]
    assert (found["bootstrap"]["pvalue"], found["bootstrap"]["draws"]) == (alone.pvalue, 499)
    assert f"{alone.pvalue:.4g} ± {alone.pvalue_error:.1g}" in command(*BASE, *flags)
    assert "krishnamoorthy-yu" in command(*BASE, "--tests", "welsh", fails=True)


def test_a_control_named_auto_is_refused_like_any_other(command, tmp_path):
    path = tmp_path / "cars.csv"
    path.write_text("gears,mpg\nauto,21\nauto,18\nauto,16\nmanual,22\nmanual,30\nmanual,27\n")
    flags = "--group", "gears", "--contrast", "1", "-1", "--control", "auto"
    assert "--control does not go with --contrast" in command("compare", path, *flags, fails=True)
