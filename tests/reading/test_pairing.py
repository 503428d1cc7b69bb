import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import behrens_fisher_dist as bf
from tests.reading.support import dropped, said, write

PRE, POST = [10.5, 12.1, 9.7, 14.2], [11.0, 13.5, 9.9, 15.1]
PVALUE = stats.ttest_rel(PRE, POST).pvalue
ROWS = [[i, "pre", PRE[i]] for i in range(4)] + [[i, "post", POST[i]] for i in (2, 0, 3, 1)]
HEADER = ["who", "time", "x"]


def assert_paired(found):
    assert (found["design"], found["n"], len(found["variables"])) == ("paired", [4, 4], 1)
    assert_allclose([found["contour_probability"], *found["difference"]], [PVALUE, -0.75])


def test_rows_without_a_partner_are_reported(compared):
    extra = [
        [7, "pre", 1.5],
        [8, "post", 2.5],
        [9, "pre", 3.5],
        [9, "post", None],
        ["NA", "pre", 4],
    ]
    found = compared(write([HEADER, *ROWS, *extra, ["NA", "post", 5]]), "--paired", "who")
    assert_paired(found)
    assert dropped(found, "no partner in post for 7") == [10]
    assert dropped(found, "no partner in pre for 8") == [11]
    assert dropped(found, "an incomplete partner") == [12]
    assert dropped(found, "no who") == [14, 15]


def test_every_layout_gives_the_same_pairs(compared):
    files = [
        write([["who", "x"], *([i, x] for i, own, x in ROWS if own == time)], f"{time}.csv")
        for time in ("pre", "post")
    ]
    assert_paired(compared(*files, "--paired", "who"))
    long = write([[*HEADER, "variable"], *([*row, "mass"] for row in ROWS)])
    assert_paired(compared(long, "--long", "who", "variable", "x", "--paired", "who"))
    wide = write([["who", "pre", "post"], *zip((5, 3, 9, 1), PRE, POST, strict=True)])
    assert_paired(compared(wide, "--wide", "--paired", "who"))
    bare = write([["pre", "post"], [3.3, None], *zip(PRE, POST, strict=True), [None, 4.4]])
    assert_paired(compared(bare, "--wide", "--paired"))


def test_python_pairs_by_identifier_too():
    frame = pd.DataFrame(ROWS, columns=HEADER)
    assert_paired(bf.compare(frame, group="time", paired="who").to_dict())
    assert_paired(bf.compare(frame[:4], frame[4:], paired="who").to_dict())
    assert_paired(bf.compare(bf.read_groups(frame, paired="who")).to_dict())
    with pytest.raises(ValueError, match="paired as they are read"):
        bf.compare(bf.read_groups(frame, exclude="who"), paired=True)


def test_the_note_on_shared_identifiers_names_the_flag(compared):
    assert "pass --paired id" in said(compared(write([["id", "time", "x"], *ROWS])))


@pytest.mark.parametrize(
    ("extra", "flags", "message"),
    [
        ([[1, "pre", 3]], "--paired who", "who 1 is in pre more than once (data.csv, lines 3, 10)"),
        ([[1, "late", 3]], "--paired who", "choose two with --groups"),
        ([], "--paired", "name the column"),
        ([], "--paired time", "holds the groups"),
        ([], "--paired x", "no identifier has a complete row in both"),
        ([], "--paired who --control pre", "--control does not go with --paired"),
        ([], "--paired who --mean0 1", "--paired does not go with --mean0"),
        ([], "--mean0 1 --exclude who", "choose one with --groups"),
        ([], "--mean0 1 2 --exclude who --groups pre", "mean0 must be a vector of length 1"),
    ],
)
def test_refusals(refused, extra, flags, message):
    assert message in refused(write([HEADER, *ROWS, *extra]), "--group", "time", *flags.split())


def test_one_group_against_a_known_mean(compared, refused):
    expected = stats.ttest_1samp(PRE, 10).pvalue
    whole = compared(write([["x"], *([x] for x in PRE)]), "--mean0", 10)
    path = write([HEADER, *ROWS])
    chosen = compared(path, "--mean0", 10, "--groups", "pre", "--columns", "x")
    assert_allclose([whole["contour_probability"], chosen["contour_probability"]], expected)
    pooled = compared(write([row[1:] for row in [HEADER, *ROWS]]), "--mean0", 10)
    assert "though time could hold several" in said(pooled)
    named = write([["group", "x"], *(row[1:] for row in ROWS)])
    assert "choose one with --groups" in refused(named, "--mean0", 10)
