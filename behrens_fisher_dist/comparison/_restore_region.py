"""A saved region: the posterior follows from the summaries and priors, and the contour is kept."""

import math
from collections.abc import Sequence
from typing import Any, NoReturn

import numpy as np

from .._core import Array, Stored, record
from ..distribution import BehrensFisher, standard_form, whitened_form
from ..hpd import METHODS, HPDRegion
from ..inference import Region, Summary
from ..matched import MatchedRegion, SavedContours

NO_POSTERIOR = (
    "release 0.1.0 did not save a conjugate prior's parameters, so this result has its numbers but "
    "no posterior; compare its summaries again with that prior"
)


@record
class _Measured(HPDRegion):
    """A region with the volume that was saved, and not another estimate of it."""

    _log_volume: float

    @property
    def log_volume(self) -> float:
        return self._log_volume


@record
class _MeasuredMatched(_Measured, MatchedRegion):
    pass


def restore_region(
    saved: Stored, dist: BehrensFisher, prob: float, summaries: Sequence[Summary], tested: Array
) -> HPDRegion:
    standard, fields = standard_form(dist), _contour(saved)
    drop = standard.log_peak - fields["log_threshold"]
    if not (drop > 0 and standard.mixture.reaches(drop)):
        raise _inconsistent(saved)
    fields |= {
        "prob": prob, "center": dist.loc, "names": dist.names, "distribution": dist,
        "_form": standard.form, "_drop": drop,
    }  # fmt: skip
    kinds: tuple[type[HPDRegion], ...] = (HPDRegion, MatchedRegion)
    if "log_volume" in saved:
        kinds = (_Measured, _MeasuredMatched)
        fields["_log_volume"] = saved["log_volume"].number(null=math.inf)
    if matched := saved["matched"]:
        at = float(standard.drops(tested[None])[0])
        fields |= {
            "posterior_mass": matched["posterior_mass"].share(),
            "coverage_range": tuple(matched["coverage_range"].shares(2).tolist()),
            "coverage_error": matched["coverage_error"].share(),
            "_contours": SavedContours(summaries, prob, at, matched_pvalue(saved)),
        }
    region = kinds[bool(matched)](**fields)
    _require_agreement(saved, region)
    return region


def matched_pvalue(saved: Stored) -> float | None:
    """The matched regions of release 0.1.0 had none."""
    matched = saved["matched"]
    return matched["pvalue"].share() if matched and "posterior_center" in saved else None


def _contour(saved: Stored) -> dict[str, Any]:
    return {
        "method": saved["method"].text(METHODS),
        "log_threshold": saved["log_threshold"].number(),
        "log_threshold_error": saved.get("log_threshold_error", None).number(null=math.nan),
        "mass_error": saved["mass_error"].share(),
    }


def _require_agreement(saved: Stored, region: HPDRegion) -> None:
    """Pictures are drawn from the region and tables from the file, so they must tell one story."""
    ends = saved["simultaneous_intervals"].intervals(region.dim)
    widths = np.ptp(ends, axis=1)
    slack = 0.02 * widths + 1e-14 * np.abs(region.center)
    first = region.intervals(np.eye(1, region.dim))[0]
    if (np.abs(first - ends[0]) > slack[0]).any() or (
        np.abs(ends[:, 0] + widths / 2 - region.center) > slack
    ).any():
        raise _inconsistent(saved)


def _inconsistent(saved: Stored) -> ValueError:
    return ValueError(
        f"{saved['simultaneous_intervals'].path!r} and 'log_threshold' do not go with the sizes, "
        "means, covariances and prior"
    )


@record
class Outline(Region):
    """All that is known of a region without its posterior: its extent and its volume."""

    method: str
    log_threshold: float
    log_threshold_error: float
    mass_error: float
    _intervals: Array
    _log_volume: float
    _is_convex: bool

    def intervals(self, contrasts: Any = None) -> Array:
        return self._intervals.copy() if contrasts is None else self._unknown()

    @property
    def log_volume(self) -> float:
        return self._log_volume

    def _convex(self) -> bool:
        return self._is_convex

    def _facts(self) -> tuple[str, list[tuple[str, object]]]:
        return "highest posterior density region, as saved", [("method", self.method)]

    def _unknown(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise ValueError(NO_POSTERIOR)

    _radius = _shadow_radius = _support = _log_size = _unknown


class NoPosterior:
    """It has the posterior's centre, and says why it has nothing else."""

    def __init__(self, region: Outline) -> None:
        self.loc, self.dim, self.names = region.center, region.dim, region.names

    def __getattr__(self, name: str) -> NoReturn:
        raise AttributeError(NO_POSTERIOR)


def restore_outline(saved: Stored, prob: float, summary: Summary) -> Outline:
    ends = saved["simultaneous_intervals"].intervals(summary.dim)
    # A marginal interval of 95% is about four standard errors wide.
    errors = np.ptp(saved["marginal_intervals"].intervals(summary.dim), axis=1) / 4
    return Outline(
        prob=prob,
        center=ends.mean(axis=1),
        names=summary.names,
        _form=whitened_form(np.diag(errors**2)),
        _intervals=ends,
        _log_volume=saved["log_volume"].number(null=math.inf),
        _is_convex=summary.dim <= 2 and saved["is_convex"].flag(),
        **_contour(saved),
    )
