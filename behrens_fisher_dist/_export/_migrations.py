"""All that concerns the saved results of earlier releases.

Each step gives a release's JSON the keys of the next, and says what that release got wrong. A file
is taken to be a release's only if it both says so and lacks a later key, so that a damaged file of
today is refused and not mended.
"""

import copy
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NoReturn

import numpy as np

from .._core import Array, Stored, check, record, schema
from ..classical import DIRECTIONAL
from ..comparison import UNSAVED, Verdict
from ..distribution import whitened_form
from ..inference import PowerPrior, Prior, StarRegion, as_prior
from ..reading import Account
from ._old_paths import paths_in

_OLD_MATCHED = (
    "Its matched region could be far too small, and has been replaced. Do not rely on this verdict "
    "as it was saved (in_region), or on the simultaneous intervals: compare the groups again."
)
_OLD_CONJUGATE = (
    "It did not save the parameters of a conjugate prior. The numbers stand, but there are no "
    "effect sizes, and only the intervals can be drawn."
)
_OLD_EFFECTS = (
    "Its effect sizes' intervals lie too near zero, since they came from all variables at once. "
    "Compare the groups again for those. The other figures stand."
)
_OLD_MATCHED_COVERAGE = (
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
_NO_POSTERIOR = (
    "release 0.1.0 did not save a conjugate prior's parameters, so this result has its numbers but "
    "no posterior; compare its summaries again with that prior"
)
# The share of the degrees of freedom that could be lost at little cost in coverage.
_HARMLESS = 0.25
# Before 0.3.0 only the reason told that a dropped row or pair was incomplete. These began it.
_INCOMPLETE = ("missing values", "a missing value", "no partner", "an incomplete partner")


@dataclass
class Migrated:
    """Today's JSON, the findings that are `known` in another way, and the release's `faults`."""

    contents: dict[str, Any]
    known: dict[str, Any] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)

    @property
    def saved(self) -> Stored:
        return Stored(self.contents)


def migrate(contents: dict[str, Any]) -> Migrated:
    result = Migrated(copy.deepcopy(contents))
    for release, kind, later_key, step in _STEPS:
        older = contents["package_version"] in _RELEASES[: _RELEASES.index(release) + 1]
        if older and contents["kind"] == kind and later_key not in contents:
            step(result)
    return result


def _first_comparison(result: Migrated) -> None:
    contents, saved = result.contents, result.saved
    variables = schema.listed(schema.text())(saved["variables"], {})
    contents |= {
        "design": "independent",
        "named": variables != check.variable_labels(None, len(variables)),
        "line_unit": "line",
        "log_threshold_error": None,
        "recommended_pvalue": None,
        "equivalence": None,
        "checks": None,
    }
    for name, test in saved["tests"].items():
        test.add(pvalue_error=None, draws=None, singular_draws=None)
        if name == "krishnamoorthy-yu":
            contents["recommended_pvalue"] = test["pvalue"].value
    if saved["matched"]:
        saved["matched"].add(pvalue=None)
        result.faults.append(_OLD_MATCHED)
    result.known |= dict.fromkeys(("separation", "effect_size", "prior_share"), UNSAVED)
    label = schema.text()(saved["prior"], {})
    if "normal-inverse-wishart" in label:
        _without_prior(result, label, variables)
        return
    each = [_labelled(name) for name in label.split(" / ")]
    prior = as_prior(each if len(each) > 1 else each[0], 2, len(variables), None)
    contents["priors"] = schema.write(prior.each)


def _labelled(name: str) -> str | PowerPrior:
    return PowerPrior(float(name.removeprefix("power:"))) if name.startswith("power:") else name


def _first_study(result: Migrated) -> None:
    saved = result.saved
    saved.add(population="normal", redrawn=0)
    methods = schema.listed(schema.text())(saved["methods"], {})
    if "matched" in methods:
        result.faults.append(_OLD_MATCHED_COVERAGE)
    if len(saved["roots"].each()) > 2 and saved["mean_volume"] and set(DIRECTIONAL) & set(methods):
        result.faults.append(_OLD_VOLUMES)


def _first_map(result: Migrated) -> None:
    result.saved.add(searched=False)
    result.faults.append(_OLD_EXTREMES)
    if "matched" in schema.listed(schema.text())(result.saved["methods"], {}):
        result.faults.append(_OLD_MATCHED_COVERAGE)


def _second_comparison(result: Migrated) -> None:
    _second_inputs(result.saved)
    result.saved.add(region_prob=result.saved["prob"].value)
    result.saved.add(family_size=1)
    if _effects_were_wrong(result):
        result.faults.append(_OLD_EFFECTS)


def _effects_were_wrong(result: Migrated) -> bool:
    """Under a flat prior they had n − k degrees of freedom, where a variable has n − 1."""
    saved = result.saved
    if "effect_size" not in saved or "normal-inverse-wishart" in str(saved["prior"].value):
        return False
    fewest = min(schema.listed(schema.count(1))(saved["n"], {}), default=1)
    lost = len(saved["variables"].each()) - 1
    return saved["prior"].value != "geisser-cornfield" and lost > _HARMLESS * (fewest - 1)


def _second_groups(result: Migrated) -> None:
    _second_inputs(result.saved)
    for pair in result.saved["pairs"].each():
        pair.add(region_prob=result.saved["pair_prob"].value)


def _second_inputs(saved: Stored) -> None:
    # There was no verdict. It is found today, as if "jeffreys" had been the default.
    saved.add(where={}, warnings=[], logged=[], recoverable_rows=0)
    saved.add(adjustment=None, sampling=None)
    saved.add(prior_named=saved["prior"].value != "jeffreys", tests_named=False)
    for dropped in saved["rows_dropped"].each():
        dropped.add(incomplete=schema.text()(dropped["reason"], {}).startswith(_INCOMPLETE))
    sources = [schema.text()(dropped["source"], {}) for dropped in saved["rows_dropped"].each()]
    saved.add(files=paths_in(schema.listed(schema.text())(saved["notes"], {}), sources))


def _second_study(result: Migrated) -> None:
    result.saved.add(descriptions=None, unreliable=None, population_description=None)
    result.saved.add(draws=None, mean=None, shape=None)


def _second_map(result: Migrated) -> None:
    result.saved.add(descriptions=None, unreliable=None)


def _second_plan(result: Migrated) -> None:
    result.saved.add(description=None, paired=False, corrected_sizes=None)
    result.saved.add(verdict_method=None, verdict_sizes=None)
    result.saved.add(verdict_power=None, verdict_power_error=None)
    # One note has all the sentences on a pilot's files. An account gives it without their folders.
    notes = list(schema.listed(schema.text())(result.saved["notes"], {}))
    files = paths_in(sentence for note in notes for sentence in re.split(r"(?<=\.) ", note))
    result.saved.add(notes=Account(warnings=notes, files=tuple(files)).remarks())


_RELEASES = ("0.1.0", "0.2.0")

# The last release that needs a step, the kind of result, a key that it lacked, and the step.
_STEPS: tuple[tuple[str, str, str, Callable[[Migrated], None]], ...] = (
    ("0.1.0", "comparison", "design", _first_comparison),
    ("0.1.0", "coverage-study", "population", _first_study),
    ("0.1.0", "coverage-map", "searched", _first_map),
    ("0.2.0", "comparison", "where", _second_comparison),
    ("0.2.0", "group-comparison", "where", _second_groups),
    ("0.2.0", "coverage-study", "descriptions", _second_study),
    ("0.2.0", "coverage-map", "descriptions", _second_map),
    ("0.2.0", "sample-size", "description", _second_plan),
)


# Release 0.1.0 saved only the name of a conjugate prior. These stand in for what is lost with it.


def _without_prior(result: Migrated, label: str, variables: tuple[str, ...]) -> None:
    saved, sizes = result.saved, {"k": len(variables)}
    ends = schema.intervals("k")(saved["simultaneous_intervals"], sizes)
    # A marginal interval of 95% is about four standard errors wide.
    errors = np.ptp(schema.intervals("k")(saved["marginal_intervals"], sizes), axis=1) / 4
    outline = _Outline(
        prob=schema.level()(saved["prob"], {}),
        center=ends.mean(axis=1),
        names=variables if result.contents["named"] else None,
        method=schema.text()(saved["method"], {}),
        log_threshold=schema.numbers()(saved["log_threshold"], {}),
        mass_error=schema.shares()(saved["mass_error"], {}),
        _form=whitened_form(np.diag(errors**2)),
        _intervals=ends,
        _log_volume=schema.numbers(null=math.inf)(saved["log_volume"], {}),
        _is_convex=len(variables) <= 2 and schema.flags()(saved["is_convex"], {}),
    )
    result.known |= {"prior": _LostPrior(label), "posterior": _NoPosterior(outline)}
    result.known |= {"region": outline, "separation": None, "effect_size": None}
    tested = schema.numbers("k")(saved["delta0"], sizes)
    outside = (ends[:, 0] > tested) | (ends[:, 1] < tested)
    result.known["verdict"] = Verdict(
        differs=not schema.flags()(saved["in_region"], {}),
        pvalue=schema.shares()(saved["contour_probability"], {}),
        method=label,
        intervals=ends,
        variables=tuple(name for name, out in zip(variables, outside, strict=True) if out),
        _labels=variables,
    )
    result.faults.append(_OLD_CONJUGATE)


def _unknown(*args: Any, **kwargs: Any) -> NoReturn:
    raise ValueError(_NO_POSTERIOR)


class _LostPrior(Prior):
    def __init__(self, label: str) -> None:
        self.label, self.rows = label, np.full(2, math.nan)

    def words(self, groups: Sequence[str], dim: int) -> str:
        return f"the prior {self.label}, whose parameters were not saved"

    posterior = _posterior = require = alone = _unknown


@record
class _Outline(StarRegion):
    """All that is known of a region without its posterior: its extent and its volume."""

    method: str
    log_threshold: float
    log_threshold_error: float = math.nan
    mass_error: float
    _intervals: Array
    _log_volume: float
    _is_convex: bool

    def intervals(self, contrasts: Any = None) -> Array:
        return self._intervals.copy() if contrasts is None else _unknown()

    @property
    def log_volume(self) -> float:
        return self._log_volume

    def _convex(self) -> bool:
        return self._is_convex

    def _facts(self) -> tuple[str, list[tuple[str, object]]]:
        return "highest posterior density region, as saved", [("method", self.method)]

    _radius = _shadow_radius = _support = _log_size = _unknown


class _NoPosterior:
    """It has the posterior's centre, and says why it has nothing else."""

    def __init__(self, region: _Outline) -> None:
        self.loc, self.dim, self.names = region.center, region.dim, region.names

    def __getattr__(self, name: str) -> NoReturn:
        raise AttributeError(_NO_POSTERIOR)
