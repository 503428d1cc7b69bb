import json

import pytest
from numpy.testing import assert_allclose

from behrens_fisher_dist.reading import load, read_options
from tests.support import ELECTRICITY, ROOT

GROUP = {"n": 5, "mean": [1, 2], "cov": [[4, 3], [3, 9]]}


def read(tmp_path, contents, **options):
    path = tmp_path / "summary.json"
    path.write_text(contents if isinstance(contents, str) else json.dumps(contents))
    return load([str(path)], read_options(**options))


def test_the_electricity_example():
    data = load([str(ROOT / "examples" / "electricity.toml")], read_options())
    for found, expected in zip(data.summaries, ELECTRICITY, strict=True):
        assert (found.n, found.names) == (expected.n, ("peak", "off-peak"))
        assert_allclose([found.mean, *found.cov], [expected.mean, *expected.cov])


def test_correlations_and_choices(tmp_path):
    other = {"name": "c", "n": 7, "mean": [0, 0], "sd": [2, 3], "corr": [[1, 0.5], [0.5, 1]]}
    contents = {"variables": ["u", "v"], "groups": [GROUP, GROUP, other]}
    data = read(tmp_path, contents, groups=["c", "group 1"], columns=["v", "u"])
    assert [summary.n for summary in data.summaries] == [7, 5]
    assert_allclose(data.summaries[0].cov, [[9, 3], [3, 4]])
    assert data.account.notes == ["Groups left out: group 2."]


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ("{", "not valid JSON"),
        ('{"groups": [], "groups": []}', "repeated"),
        ([1], "one object"),
        ({"groups": [GROUP, GROUP], "format_version": 2}, "format_version 2"),
        ({"groups": [GROUP, 3]}, "group 2: expected a table"),
        ({"groups": [GROUP, {"n": 5, "means": [1, 2]}]}, "did you mean 'mean'"),
        ({"groups": [GROUP, GROUP | {"sd": [1, 1]}]}, "either cov"),
        ({"groups": [GROUP | {"cov": [[4, 3], [2, 9]]}, GROUP]}, "group 1: cov is not symmetric"),
        ({"groups": [GROUP | {"n": 4.5}, GROUP]}, "whole number"),
    ],
)
def test_errors_name_the_cause(tmp_path, contents, message):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, contents)
