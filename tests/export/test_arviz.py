import arviz as az
import numpy as np
import polars as pl
import xarray

import behrens_fisher_dist as bf
from tests.support import assert_within, samples


def test_arviz_accepts_the_named_draws():
    x1, x2 = (pl.DataFrame(x, schema=["wing", "draw"], orient="row") for x in samples(0, 2, 20, 25))
    dist = bf.posterior(x1, x2)
    draws = bf.to_arviz(dist, 2000, rng=0, chains=2)
    assert dict(draws.sizes) == {"chain": 2, "draw": 2000}

    summary = az.summary(draws)
    assert list(summary.index) == ["wing", "draw_"]
    assert_within(
        summary["mean"].astype(float), dist.mean(), np.sqrt(np.diag(dist.cov()) / 4000) + 0.002
    )
    low, high = az.hdi(draws, 0.9)["wing"].values
    assert_within(dist.marginal("wing").cdf(high, lower_limit=low), 0.9, np.sqrt(0.09 / 4000))
    assert az.plot_pair(draws) is not None


def test_one_variable():
    draws = bf.to_arviz(bf.BehrensFisher(0, 1, 1, 3, 3), 500, rng=0)
    assert list(az.summary(draws).index) == ["x1"]


def test_names_with_a_slash_can_be_plotted_and_saved(tmp_path):
    names = ["mg/dL", "a/b/c", "a_b/c", "a_b_c"]
    dist = bf.BehrensFisher([0, 100, 200, 300], np.eye(4), np.eye(4), 30, 30, names=names)
    draws = bf.to_arviz(dist, 100, rng=0, chains=2)
    assert az.plot_forest(draws) is not None
    draws.to_netcdf(tmp_path / "a.nc")
    saved = xarray.load_dataset(tmp_path / "a.nc")
    assert list(saved) == ["mg_dL", "a_b_c_", "a_b_c__", "a_b_c"]
    means = {v.attrs["long_name"]: round(float(v.mean()), -1) for v in saved.values()}
    assert means == dict(zip(names, dist.loc, strict=True))
