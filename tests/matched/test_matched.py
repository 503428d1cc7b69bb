import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

import behrens_fisher_dist as bf
from behrens_fisher_dist.matched import _calibration
from behrens_fisher_dist.matched import _region as _matched
from behrens_fisher_dist.matched._shift import matched_pvalues, posterior_alphas
from tests.support import COV1, COV2, X1, X2, assert_share, samples

PROBS = np.array([0.9, 0.95, 0.99])
BAND = 0.1 * (1 - PROBS) + 0.001


def unseen_roots(dim, count):
    logits = np.random.default_rng(dim).normal(scale=2.5, size=(count, dim))
    return np.vstack([special.expit(logits), np.zeros(dim), np.ones(dim)])


def worst_errors(n1, n2, dim, count, replicates, methods=("matched",)):
    roots = unseen_roots(dim, count)
    result = bf.coverage_map(
        n1, n2, dim, methods=methods, probs=PROBS, roots=roots, replicates=replicates, rng=1
    )
    return np.maximum(PROBS - result.worst.coverage, result.best.coverage - PROBS)


@pytest.mark.parametrize(
    ("dim", "n1", "n2"), [(1, 3, 3), (1, 30, 3), (2, 4, 4), (2, 4, 30), (2, 13, 7)]
)
def test_coverage_is_in_the_band_on_unseen_roots(dim, n1, n2):
    assert (worst_errors(n1, n2, dim, 20, 80_000)[0] <= BAND).all()


def test_three_variables_halve_krishnamoorthy_and_yus_error():
    ours, theirs = worst_errors(5, 8, 3, 8, 15_000, ["matched", "krishnamoorthy-yu"])
    assert (ours <= np.maximum(BAND, theirs / 2)).all()


def test_it_is_an_ordinary_region_that_tells_its_mass():
    region = pickle.loads(pickle.dumps(bf.matched_region(X1, X2)))
    plain = bf.hpd_region(bf.posterior(X1, X2), region.posterior_mass)
    assert isinstance(region, bf.HPDRegion)
    assert (region.prob, region.log_threshold) == (0.95, plain.log_threshold)
    assert 0.944 < region.coverage_range[0] <= region.coverage_range[1] < 0.956
    assert "posterior mass" in repr(region)


def test_the_public_function_covers():
    rng = np.random.default_rng(0)
    pairs = zip(
        *(rng.multivariate_normal([0, 0], cov, (1200, 4)) for cov in (COV1, COV2)), strict=True
    )
    assert_share([bf.matched_region(*pair, 0.9).contains([0, 0]) for pair in pairs], 0.9)


@pytest.mark.parametrize("n2", [4, 30])
def test_equivariant_symmetric_and_deterministic(n2, monkeypatch):
    x1, x2 = samples(0, 2, 4, n2)
    matrix = np.array([[1e4, 2], [-3e4, 1e-3]])
    region = bf.matched_region(x1, x2)
    assert_allclose(
        bf.matched_region(x1 @ matrix, x2 @ matrix).intervals(),
        region.intervals(matrix.T),
        rtol=1e-6,
    )
    monkeypatch.setattr(_calibration, "_SHIFTS", {})
    assert_allclose(bf.matched_region(x2, x1).intervals(), -region.intervals()[:, ::-1], rtol=1e-9)


def test_nested_at_every_level_and_root():
    scores = _calibration.calibrate(4, 30, 2, False).anchor_scores(unseen_roots(2, 500))
    alphas = special.ndtr(np.linspace(3, -4, 200))
    masses = posterior_alphas(scores, alphas)
    assert (np.diff(masses, axis=1) < 0).all()
    for column in (20, 100, 140, 199):
        assert_allclose(matched_pvalues(scores, masses[:, column]), alphas[column], rtol=1e-7)


def test_progress_is_shown_once(monkeypatch, capsys):
    monkeypatch.setattr(_calibration, "_SHIFTS", {})
    monkeypatch.setattr(_matched, "_ACHIEVED", {})
    bf.matched_region(*samples(0, 1, 6, 6))
    assert "calibrating: 100%" in capsys.readouterr().err
    bf.matched_region(*samples(1, 1, 6, 6), 0.99)
    assert capsys.readouterr().err == ""


def test_designs_out_of_reach():
    with pytest.warns(bf.AccuracyWarning, match=r"covers from 0\.\d+ to [01]\.\d+"):
        bf.matched_region(*samples(0, 1, 2, 2), 0.99)
    with pytest.raises(ValueError, match="validated for k ≤ 5"):
        bf.matched_region(*samples(0, 6, 9, 9))
