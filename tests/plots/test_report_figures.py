"""The pictures that a report gets."""

import numpy as np
from matplotlib import pyplot
from numpy.testing import assert_allclose

import behrens_fisher_dist as bf
from behrens_fisher_dist.plots import report_figures


def test_a_plan_gets_its_power_curve_without_pyplot():
    plan = bf.sample_size(np.eye(1), np.eye(1), [2.0], rng=0)
    ((caption, figure),) = report_figures(plan)
    assert "Power" in caption
    assert_allclose(figure.axes[0].lines[-1].get_xydata(), [[plan.n1, plan.power]])
    assert pyplot.get_fignums() == []
