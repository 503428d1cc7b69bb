"""Coverage and power, on roots and seeds that the fit never saw."""

import numpy as np
import pytest
from scipy import special, stats

import behrens_fisher_dist as bf
from behrens_fisher_dist.matched import _calibration, _check, _rule
from tests.support import COV1, COV2, assert_within, samples

PROBS = np.array([0.9, 0.95, 0.99])


def unseen_roots(dim):
    logits = np.random.default_rng(dim).normal(scale=3, size=(8, dim))
    equal = np.outer([0, 0.5, 0.9, 0.98, 0.998, 1], np.ones(dim))
    return np.vstack([special.expit(logits), equal, np.tri(dim - 1, dim)])


@pytest.mark.parametrize(
    ("dim", "n1", "n2", "excess"),
    [
        (1, 3, 3, 0.4), (1, 30, 3, 0.4), (1, 8, 8, 0.1), (2, 4, 4, 0.4), (2, 4, 30, 0.4),
        (6, 10, 40, 0.4), (4, 900, 10**6, 0.1),
    ],
)  # fmt: skip
def test_coverage_is_in_the_band(dim, n1, n2, excess):
    found = bf.coverage_map(
        n1,
        n2,
        dim,
        methods="matched",
        probs=PROBS,
        roots=unseen_roots(dim),
        replicates=40_000 // min(dim, 3),
        rng=1,
    )
    worst, best = found.worst, found.best
    assert (worst.coverage > PROBS - 0.1 * (1 - PROBS) - 3 * worst.standard_error).all()
    # With k + 2 rows, a valid 99% region has to cover more often than the band allows.
    levels = slice(2 if min(n1, n2) == dim + 2 else 3)
    assert (best.coverage < PROBS + excess * (1 - PROBS) + 3 * best.standard_error)[0, levels].all()


def test_the_public_function_covers_simulated_rows():
    rng = np.random.default_rng(0)
    pairs = zip(
        *(rng.multivariate_normal([0, 0], cov, (500, 4)) for cov in (COV1, COV2)), strict=True
    )
    regions = [bf.matched_region(*pair, 0.6) for pair in pairs]
    found = [(region.contains([0, 0]), region.volume) for region in regions]
    study = bf.coverage_study(COV1, COV2, 4, 4, methods="matched", probs=0.6, volume=True, rng=0)
    assert_within(
        np.mean(found, axis=0), [study.coverage[0, 0], study.mean_volume[0, 0]], stats.sem(found)
    )
    assert study.coverage[0, 0] == pytest.approx(0.61, abs=0.03)


def test_it_is_as_powerful_as_krishnamoorthy_and_yus_test():
    options = {"methods": ["matched", "krishnamoorthy-yu"], "probs": PROBS, "rng": 0}
    ours, theirs = bf.coverage_study(COV1, COV1, 4, 4, difference=[2, 0], **options).power
    assert (ours > 0.95 * theirs).all()
    assert 0.5 < theirs[1] < 0.8


def test_a_low_level_is_calibrated_too():
    found = bf.coverage_map(4, 4, 2, methods="matched", probs=0.1, roots=unseen_roots(2), rng=0)
    assert 0.09 < found.worst.coverage[0, 0] < found.best.coverage[0, 0] < 0.12


def test_a_rule_that_falls_short_warns_with_its_range(monkeypatch, tmp_path):
    """With h = 0 it is Student's interval on 4 df, whose worst coverage is that of t on 2 df."""
    poor = _rule.Rule(_rule.Design(3, 3, 1), np.full((len(_rule.ANCHORS), 15), -50.0))
    monkeypatch.setenv("BEHRENS_FISHER_CACHE", str(tmp_path))
    monkeypatch.setattr(_calibration, "_IN_MEMORY", {})
    monkeypatch.setattr(_calibration, "fit_rule", lambda *_: poor)
    monkeypatch.setattr(_check, "_MOST_REPEATS", 0)
    with pytest.warns(
        bf.AccuracyWarning, match=r"covers from 0\.89\d* to 0\.9[45]\d*.* at least 0\.945"
    ):
        region = bf.matched_region([1, 2, 4], [2, 5, 9])
    worst = 2 * stats.t(2).cdf(stats.t(4).ppf(0.975)) - 1
    assert_within(region.coverage_range, [worst, 0.95], region.coverage_error)


def test_designs_out_of_reach():
    with pytest.raises(ValueError, match="validated for k ≤ 20"):
        bf.matched_region(*samples(0, 21, 30, 30))
    with pytest.raises(ValueError, match="group 2 has n = 3 rows"):
        bf.coverage_study(np.eye(3), np.eye(3), 9, 3, methods="matched")
