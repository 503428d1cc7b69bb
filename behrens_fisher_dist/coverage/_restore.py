"""Studies, maps and plans as they were saved. Nothing is simulated."""

import math
from typing import Any

from .._core import Stored, is_first_release
from ..classical import DIRECTIONAL
from ._map import CoverageMap, ExtremeCases
from ._sample_size import SampleSize
from ._study import ESTIMATORS, CoverageStudy

_OLD_MATCHED = (
    "The figures for 'matched' are those of that release's matched region, which could be far too "
    "small and has been replaced. Run it again for today's."
)
_OLD_VOLUMES = (
    "Its mean volumes for Yao's and Oyeyemi and Adebayo's regions can be far too small beyond two "
    "variables, errors included. Run the study again for those."
)
_OLD_EXTREMES = (
    "Its worst and best cases were taken from the grid alone, and the true worst coverage can be "
    "several points lower. Run the map again to search all roots."
)


def restore_study(saved: Stored) -> tuple[CoverageStudy, list[str]]:
    """The study, and what is known to be wrong with it."""
    old, design = is_first_release(saved, "population"), _design(saved)
    roots, curve_probs = saved["roots"].shares(None), saved["curve_probs"].shares(None)
    dim, shape = len(roots), (len(design["methods"]), len(design["probs"]))
    asked: dict[str, Any] = {
        key: saved[key].array(*shape, null=math.inf)
        for key in ("power", "power_error", "mean_volume", "mean_volume_error", "variance_ratio")
        if saved[key]
    }
    for key in ("power", "mean_volume"):
        if (key in asked) != (f"{key}_error" in asked):
            raise ValueError(f"{key!r} and its error must both be given, or both be null")
    if not old:
        asked |= {"population": saved["population"].text(), "redrawn": saved["redrawn"].count()}
    study = CoverageStudy(
        cov1=saved["cov1"].array(dim, dim),
        cov2=saved["cov2"].array(dim, dim),
        roots=roots,
        difference=saved["difference"].array(dim),
        estimator=saved["estimator"].text(ESTIMATORS),
        counts=saved["counts"].counts(*shape),
        coverage=saved["coverage"].array(*shape, null=math.nan),
        standard_error=saved["standard_error"].array(*shape, null=math.nan),
        curve_probs=curve_probs,
        curve=saved["curve"].shares(shape[0], len(curve_probs)),
        curve_error=saved["curve_error"].shares(shape[0], len(curve_probs)),
        **design,
        **asked,
    )
    volumes = dim > 2 and "mean_volume" in asked and any(m in DIRECTIONAL for m in study.methods)
    faults = [_OLD_MATCHED] * ("matched" in study.methods) + [_OLD_VOLUMES] * volumes
    return study, faults * old


def restore_map(saved: Stored) -> tuple[CoverageMap, list[str]]:
    old, design = is_first_release(saved, "searched"), _design(saved)
    roots = saved["roots"].shares(None, None)
    (points, dim), shape = roots.shape, (len(design["methods"]), len(design["probs"]))

    def cases(own: Stored) -> ExtremeCases:
        return ExtremeCases(
            coverage=own["coverage"].shares(*shape),
            standard_error=own["standard_error"].shares(*shape),
            roots=own["roots"].shares(*shape, dim),
            cov1=own["cov1"].array(*shape, dim, dim),
            cov2=own["cov2"].array(*shape, dim, dim),
        )

    found = CoverageMap(
        roots=roots,
        coverage=saved["coverage"].shares(*shape, points),
        standard_error=saved["standard_error"].shares(*shape, points),
        worst=cases(saved["worst"]),
        best=cases(saved["best"]),
        searched=not old and saved["searched"].flag(),
        **design,
    )
    return found, ([_OLD_EXTREMES] + [_OLD_MATCHED] * ("matched" in found.methods)) * old


def restore_plan(saved: Stored) -> tuple[SampleSize, list[str]]:
    difference, sizes = saved["difference"].array(None), saved["curve_n1"].counts(None)
    dim, (low, high) = len(difference), saved["n1_range"].each(2)
    plan = SampleSize(
        n1=saved["n1"].count(1),
        n2=saved["n2"].count(1),
        power=saved["power"].share(),
        power_error=saved["power_error"].share(),
        coverage=saved["coverage"].share(),
        coverage_error=saved["coverage_error"].share(),
        n1_range=(low.count(1), high.count(1)),
        method=saved["method"].text(),
        target_power=saved["target_power"].level(),
        prob=saved["prob"].level(),
        ratio=saved["ratio"].number(),
        cov1=saved["cov1"].array(dim, dim),
        cov2=saved["cov2"].array(dim, dim),
        difference=difference,
        names=saved["names"].texts(dim) if saved["names"] else None,
        curve_n1=sizes,
        curve_n2=saved["curve_n2"].counts(len(sizes)),
        curve_power=saved["curve_power"].shares(len(sizes)),
        curve_error=saved["curve_error"].shares(len(sizes)),
        notes=saved["notes"].texts(),
    )
    return plan, []


def _design(saved: Stored) -> dict[str, Any]:
    """The fields that studies and maps share."""
    return {
        "methods": saved["methods"].texts(),
        "probs": saved["probs"].shares(None),
        "n1": saved["n1"].count(1),
        "n2": saved["n2"].count(1),
        "replicates": saved["replicates"].count(1),
        "seed": saved["seed"].count(most=math.inf),
    }
