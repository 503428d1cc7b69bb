"""Studies of a user's own rule or prior, against the built-in methods that they copy."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import behrens_fisher_dist as bf
from behrens_fisher_dist._simulation import Demand, Sample, make_truth
from behrens_fisher_dist.coverage import RegionRule, matching_study
from behrens_fisher_dist.coverage._resolve import resolve_methods
from behrens_fisher_dist.inference import CustomPrior
from tests.coverage import functions
from tests.coverage.functions import COPY, for_each_group, log_det, power_prior, t_squared
from tests.coverage.test_matching import GHOSH_KIM, JEFFREYS
from tests.support import COV1, COV2, assert_within

KY = "krishnamoorthy-yu"


def study(*methods, **options):
    options = {"replicates": 200, "probs": 0.9, "rng": 0} | options
    return bf.coverage_study(COV1, COV2, 6, 9, methods=list(methods), **options)


@pytest.mark.parametrize("population", ["normal", "lognormal"])
def test_a_copy_of_a_test_gives_its_counts(population):
    options = {"replicates": 20_000, "probs": [0.5, 0.95], "difference": [2, 1], "volume": True}
    found = study(COPY, KY, population=population, **options)
    for figures in (found.counts, found.curve, found.power):
        assert_array_equal(*figures)
    assert_within(*found.mean_volume, found.mean_volume_error[0])
    assert (found.mean_volume_error < 0.03 * found.mean_volume).all()
    assert found.methods[0] == "copy"


def test_a_rule_sees_the_users_units_and_the_sample_less_the_point():
    """It is one-sided, knows the variance, and keeps the covariances that it is shown."""
    seen = []

    def pvalue(difference, cov1, cov2, n1, n2):
        seen.append([cov1.mean(axis=0), cov2.mean(axis=0)])
        return stats.norm.sf(difference[:, 0] / np.sqrt(5 / n1 + 2 / n2))

    found = study(RegionRule(pvalue, name="z"), replicates=16_000, difference=[1, 0])
    assert_allclose(seen[-1], [COV1, COV2], rtol=0.03)
    assert_within(found.coverage, 0.9, found.standard_error)
    power = stats.norm.sf(stats.norm.isf(0.1) - 1 / np.sqrt(5 / 6 + 2 / 9))
    assert_within(found.power, power, found.power_error)


def test_a_pvalue_equal_to_the_level_rejects():
    rule = RegionRule(lambda d, *_: np.full(len(d), 0.05), name="tie")
    assert study(rule, probs=[0.95, 0.96]).coverage.tolist() == [[0, 1]]


def test_a_map_of_a_rule_reaches_the_edges_and_warns_unless_it_is_invariant():
    def inverting(difference, cov1, cov2, n1, n2):
        np.linalg.cholesky([cov1, cov2])
        return functions.krishnamoorthy_yu(difference, cov1, cov2, n1, n2)

    def run(*methods):
        roots = [[0, 0], [0, 1], [0.3, 0.8]]
        return bf.coverage_map(5, 7, 2, methods=methods, roots=roots, replicates=50, rng=0)

    with pytest.warns(UserWarning, match="not invariant") as caught:
        found = run(
            RegionRule(inverting, name="a"),
            KY,
            RegionRule(lambda d, *_: np.exp(-(d**2).sum(axis=1)), name="units"),
            power_prior(2),
            for_each_group(functions.right_haar, "haar"),
        )
    assert [str(warning.message).split()[0] for warning in caught] == ["units", "haar"]
    assert_array_equal(*found.coverage[:2])


def test_a_rules_order_holds_for_a_region_with_a_hole():
    def ring(*arguments):
        """χ²'s region, less the middle that holds a tenth."""
        statistic = t_squared(*arguments)
        return stats.chi2.sf(statistic, 2) * (np.abs(statistic - 1.4) > 0.2)

    methods = [COPY, KY, RegionRule(ring, name="ring")]
    found = matching_study(COV1, COV2, 6, 9, methods=methods, factors=[1], replicates=2000, rng=0)
    assert_allclose(*found.coverage[:2], atol=1e-6)
    counted = study(methods[2], probs=0.95, replicates=20_000)
    error = np.hypot(found.standard_error[2], counted.standard_error)
    assert_within(found.coverage[2], counted.coverage, error)


@pytest.mark.parametrize(
    ("dim", "exponent", "count"),
    [(1, 1.5, 300), (2, 2, 300), pytest.param(5, 3, 300, marks=pytest.mark.slow)],
)
def test_a_custom_power_prior_has_the_exact_contour_probabilities(dim, exponent, count):
    mixing = np.tri(dim) * 100.0 ** np.arange(dim)[:, None]
    cov1, cov2 = mixing @ mixing.T, mixing @ np.diag(np.geomspace(0.1, 9, dim)) @ mixing.T
    sample = Sample(make_truth(cov1, cov2, dim + 3, dim + 9), count, 0, ())
    demand = Demand(np.array([0.05]), count)
    found, exact = (
        method.scores(sample, np.zeros(dim), demand).sharp
        for method in resolve_methods(
            [power_prior(exponent), bf.PowerPrior(exponent)], sample.truth
        )
    )
    assert_within(np.mean(found - exact), 0, stats.sem(found - exact))
    assert np.std(found - exact) < 0.04
    assert np.abs(found - exact)[np.abs(exact - 0.05) < 0.02].mean() < 0.01


@pytest.mark.slow
def test_coverage_power_and_volume_under_a_custom_prior():
    options = {"replicates": 3000, "probs": [0.5, 0.95], "difference": [2, 1], "volume": True}
    found = study(power_prior(2), "geisser-cornfield", **options)
    assert_allclose(*found.coverage, atol=0.006)
    assert_allclose(*found.power, atol=0.006)
    assert_within(*found.mean_volume, np.hypot(*found.mean_volume_error))
    assert found.unreliable.tolist() == [0, 0]


def test_custom_priors_have_the_exact_limits_that_they_must():
    def ghosh_kim(cov1, cov2, n1, n2):
        return log_det(cov1 / n1 + cov2 / n2) - 2 * (log_det(cov1) + log_det(cov2))

    options = {"factors": [1, 4], "replicates": 300, "rng": 0}
    haar, cov1 = for_each_group(functions.right_haar), [[4, 1], [1, 3]]
    found = matching_study(cov1, np.eye(2), 6, 10, methods=haar, contrast=[1, 0], **options)
    assert_within(found.coverage, JEFFREYS[:3:2], found.standard_error)
    assert found.standard_error.max() < 0.002
    prior = CustomPrior(ghosh_kim, name="GK")
    found = matching_study(4, 1, 6, 10, methods=prior, contrast=[1], **options)
    assert_within(found.coverage, GHOSH_KIM[:3:2], found.standard_error)


@pytest.mark.slow
def test_the_order_of_a_custom_priors_regions():
    options = {"factors": [1, 4], "replicates": 600, "rng": 0}
    found = matching_study(COV1, COV2, 8, 8, methods=[power_prior(1.5), "jeffreys"], **options)
    assert_within(*found.coverage, found.standard_error[0])
    assert found.order[0, 0] == pytest.approx(1, abs=0.2)


def test_replicates_that_cannot_be_trusted_are_counted_and_told(tmp_path):
    with pytest.warns(bf.AccuracyWarning, match="mine, the posterior of 20 of 20 replicates"):
        found = study("jeffreys", power_prior(-3), replicates=20)
    found.save(tmp_path / "a.json")
    loaded = bf.load(tmp_path / "a.json")
    assert loaded.unreliable.tolist() == [0, 20]
    assert "Caution: Under mine" in str(loaded)
    assert "unknown for mine" in " ".join(str(loaded).split())
    nowhere = for_each_group(lambda cov: np.where(cov[:, 0, 0] < 1e-20, 0, -np.inf))
    with pytest.warns(bf.AccuracyWarning, match="of 5 of 5"):
        study(nowhere, replicates=5)


@pytest.mark.parametrize("guard", [0, 1e-14])
@pytest.mark.parametrize("group", [0, 1])
def test_a_prior_with_a_pole_gives_no_quiet_coverage(group, guard):
    """With a guard against dividing by zero, the sampler settles on the pole and draws well."""

    def log_density(*given):
        pole = (given[group][:, 0, 0] - 1) ** 2 + guard
        return -log_det(given[0]) - log_det(given[1]) - np.log(pole)

    methods = [CustomPrior(log_density, name="pole"), power_prior(1)]
    with pytest.warns(bf.AccuracyWarning, match="Under pole, the posterior of"):
        found = bf.coverage_study(1, 1, 6, 6, methods=methods, probs=0.9, replicates=40, rng=0)
    assert found.unreliable[0] >= 38
    assert found.unreliable[1] == 0
    assert "unknown for pole" in " ".join(str(found).split())


@pytest.mark.parametrize(
    "make",
    [
        lambda x: RegionRule(lambda *given: stats.chi2.sf(t_squared(*given) / x, 2), name="mine"),
        power_prior,
    ],
)
def test_a_checkpoint_knows_a_function_by_its_values(make, tmp_path):
    path = tmp_path / "study.json"
    found = study(make(1.5), checkpoint=path, replicates=20).to_dict()
    stored = path.read_bytes()
    assert study(make(1.5), checkpoint=path, replicates=20).to_dict() == found
    with pytest.raises(ValueError, match="differs in the values of your functions"):
        study(make(1.501), checkpoint=path, replicates=20)
    assert path.read_bytes() == stored


@pytest.mark.slow
def test_lambdas_give_the_same_counts_in_other_processes_and_on_dask():
    from distributed import Client

    rule = RegionRule(lambda *given: stats.chi2.sf(t_squared(*given), 2), name="chi2")
    expected = study(rule, power_prior(2), workers=1).to_dict()
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert study(rule, power_prior(2), executor=pool).to_dict() == expected
    with Client(processes=False, n_workers=1, dashboard_address=None) as client:
        assert study(rule, power_prior(2), executor=client).to_dict() == expected


@pytest.mark.parametrize(
    ("pvalue", "message"),
    [
        (lambda d, *_: 1 / 0, "'mine' raised ZeroDivisionError.*difference = "),
        (lambda d, *_: np.sqrt(d[:, 0] / 100), "'mine' gave NaN at difference = .*n1 = 6"),
        (lambda d, *_: d, "'mine' must return shape"),
        (lambda *given: t_squared(*given), "'mine' gave [0-9.]+ at"),
    ],
)
def test_a_faulty_rule_is_named_with_its_input(pvalue, message):
    with pytest.raises(ValueError, match=message):
        study(RegionRule(pvalue, name="mine"))


def test_what_cannot_be_studied_is_refused():
    with pytest.raises(ValueError, match="pass RegionRule"):
        study(t_squared)
    with pytest.raises(ValueError, match="prior 'mine' gave NaN at cov1 = "):
        study(for_each_group(lambda cov: np.log(cov[:, 0, 1])))
    with pytest.raises(ValueError, match="custom prior needs at least 3 rows"):
        bf.coverage_study(COV1, COV2, 2, 9, methods=power_prior(2))
    with pytest.raises(ValueError, match="no limit for a contrast"):
        matching_study(COV1, COV2, 5, 5, methods=COPY, contrast=[1, 0])
    with pytest.raises(ValueError, match="coverage_study"):
        bf.sample_size(COV1, COV2, [1, 1], method=COPY)
