import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import behrens_fisher_dist as bf
from tests.support import COV1, DATA, X1, X2, samples


@pytest.mark.parametrize(
    ("prior", "df"), [("jeffreys", 7 - 3), ("geisser-cornfield", 7 - 1), (bf.PowerPrior(1.25), 2.5)]
)
def test_power_priors(prior, df):
    x1, x2 = samples(0, 3, 7, 9)
    dist = bf.posterior(x1, x2, prior)
    assert (dist.df1, dist.df2) == (df, df + 2)
    assert_allclose(dist.loc, x1.mean(axis=0) - x2.mean(axis=0))
    assert_allclose(dist.shape1, 6 * np.cov(x1.T) / (7 * df))


def test_turtles():
    assert bf.posterior(*DATA["turtles"]).logpdf([0, 0, 0]) == pytest.approx(
        -20.432320720126498, rel=1e-9
    )


def test_conjugate_posterior_is_prior_times_likelihood():
    prior = bf.NormalInverseWishart([1, -1], 2.5, 4, COV1)
    dist = bf.posterior(X1[:2], X2, (prior, "jeffreys"))
    assert dist.df2 == 2

    def log_kernel(mean):
        # The covariance integrates out as a power of this determinant.
        spread = (
            COV1
            + 2.5 * np.outer(mean - [1, -1], mean - [1, -1])
            + (X1[:2] - mean).T @ (X1[:2] - mean)
        )
        return -(4 + 2 + 1) / 2 * np.linalg.slogdet(spread)[1]

    own = stats.multivariate_t(dist.loc + X2.mean(axis=0), dist.shape1, dist.df1)
    gaps = [own.logpdf(mean) - log_kernel(mean) for mean in np.array([[0, 0], [3, 1], [-2, 5.0]])]
    assert np.ptp(gaps) < 1e-10


def test_example_3():
    x1 = [(-1.9606, -0.6423), (-0.9094, 1.6935), (0.9525, 0.2567), (-0.7032, -2.9352)]
    x2 = [(1.97683, 3.27627), (-3.47399, 2.12649), (2.96471, -1.34433), (3.52431, 1.44724)]
    dist = bf.proportional_posterior(x1, x2, np.eye(2))
    assert (dist.df1, dist.df2) == (6, 6)
    assert_allclose([4 * dist.shape1[0, 0], 4 * dist.shape2[0, 0]], [2.609242, 7.089432], atol=1e-6)
    assert dist.squared_radius.ppf(0.95) == pytest.approx(9.924559, abs=1e-6)
    assert_allclose(bf.proportional_posterior(x1, x2, 7 * np.eye(2)).shape, dist.shape)


@pytest.mark.parametrize(
    "form",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        bf.Summary.from_data,
        pd.DataFrame,
        lambda x: pd.DataFrame(x, columns=["a", "b"]).convert_dtypes(),
        lambda x: pl.DataFrame(x, schema=["a", "b"], orient="row"),
    ],
)
def test_forms_of_input(form):
    assert bf.posterior(form(X1), form(X2)).pdf([1, 2]) == pytest.approx(
        bf.posterior(X1, X2).pdf([1, 2])
    )


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_names_and_missing_values_in_frames(frame):
    first = frame({"a": [*X1[:, 0], None], "b": [*X1[:, 1], 1.0]})
    second = frame({"a": X2[:, 0], "b": X2[:, 1]})
    with pytest.raises(ValueError, match="group 1 has a missing value .* row 4, column a"):
        bf.posterior(first, second)
    dist = bf.posterior(first, second, nan_policy="omit")
    assert dist.names == ("a", "b")
    assert dist.pdf(frame({"b": [2.0], "a": [1.0]})) == pytest.approx(
        bf.posterior(X1, X2).pdf([1, 2])
    )
    assert bf.posterior(second["b"], X1[:, 0]).names == ("b",)


def test_labelled_summaries_and_priors_are_matched_by_name():
    frame = pd.DataFrame(X1, columns=["a", "b"])
    summary = bf.Summary(frame.mean(), frame[["b", "a"]].cov(), 4)
    assert_allclose(summary.cov, np.cov(X1.T))
    named = bf.NormalInverseWishart(pd.Series({"b": 5, "a": 1}), 2, 3, np.diag([9, 1]))
    plain = bf.NormalInverseWishart([1, 5], 2, 3, np.diag([1, 9]))
    assert_allclose(bf.posterior(frame, X2, named).shape1, bf.posterior(X1, X2, plain).shape1)


@pytest.mark.parametrize(
    ("x1", "prior", "message"),
    [
        (X1[:, :1], "jeffreys", "group 1 has 1 variables"),
        (X1[None], "jeffreys", r"shape \(n, k\)"),
        ([[1, 2], [3]], "jeffreys", "rectangular"),
        (X1 * 1j, "jeffreys", "real numbers"),
        (X1[:0], "jeffreys", "no complete rows"),
        (X1 * [1, np.inf], "jeffreys", "infinite"),
        (np.ma.masked_less(X1, -5), "jeffreys", "missing value"),
        (
            pd.DataFrame({"a": X1[:, 0], "b": list("wxyz")}),
            "jeffreys",
            "column 'b' of group 1 is not numeric",
        ),
        (X1 * [1, 0] + 0.1, "jeffreys", "column 1 .* is constant in group 1"),
        (X1, bf.PowerPrior(0), "at least 6 rows"),
        (X1, "jefreys", "did you mean 'jeffreys'"),
        (X1, bf.NormalInverseWishart(0, 1, 1, 1), "prior has 1 variables"),
    ],
)
def test_bad_input(x1, prior, message):
    with pytest.raises(ValueError, match=message):
        bf.posterior(x1, X2, prior)


def test_a_long_table_is_summarised_as_a_whole():
    rows = np.random.default_rng(0).normal(size=(40_000, 2)) + np.arange(40_000)[:, None] / [
        1e3,
        -1e4,
    ]
    found = bf.Summary.from_data(rows)
    assert_allclose([found.mean, *found.cov], [rows.mean(axis=0), *np.cov(rows.T)], rtol=1e-11)
