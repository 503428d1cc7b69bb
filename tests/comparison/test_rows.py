"""The rows that a comparison keeps."""

import pickle

import numpy as np
import pandas as pd
import pytest

import behrens_fisher_dist as bf


@pytest.fixture
def groups():
    return np.random.default_rng(0).normal(size=(3, 12, 2))


@pytest.mark.parametrize("kind", [np.asarray, pd.DataFrame, memoryview])
def test_rows_cannot_change(groups, kind):
    before = groups.copy()
    result = bf.compare(kind(groups[0]), bf.Summary([0, 0], np.eye(2), 9))
    groups += 1
    for own in (result, pickle.loads(pickle.dumps(result))):
        assert np.array_equal(own.rows[0], before[0])
        assert own.rows[1] is None
        with pytest.raises(ValueError, match="read-only"):
            own.rows[0][0] = 0
    assert "rows" not in result.to_dict()


def test_positions_find_the_outliers_among_the_rows(groups):
    groups[1, 2], groups[1, 7] = np.nan, -999
    result = bf.compare_groups(dict(zip("abc", groups, strict=True)), nan_policy="omit")
    assert list(result.checks[1].outliers) == [7]
    assert result.rows[1][result.checks[1].positions].tolist() == [[-999, -999]]


def test_paired_rows_are_the_differences(groups):
    (rows,) = bf.compare(groups[0], groups[1], paired=True).rows
    assert np.array_equal(rows, groups[0] - groups[1])
