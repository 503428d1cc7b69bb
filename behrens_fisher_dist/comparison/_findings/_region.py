"""A contrast's region, whether the tested point lies in it, and its extent."""

import math
from typing import Annotated, Any, NamedTuple

import numpy as np

from ..._core import Array, Stored, schema
from ..._report import Section, listing, percent, words
from ...hpd import METHODS, HPDRegion, restored_region
from .._analysis import Analysis, Estimand
from ._base import Finding, sizes_of
from ._posterior import MARGINALS, POSTERIOR, posterior_methods
from ._region_kinds import Family, kind_of, short_level


class Threshold(NamedTuple):
    """What is saved of a region. The rest follows from the posterior."""

    region_prob: Annotated[float, schema.level()]
    method: Annotated[str, schema.text(METHODS)]
    log_threshold: Annotated[float, schema.numbers()]
    log_threshold_error: Annotated[float, schema.numbers(null=math.nan)]
    mass_error: Annotated[float, schema.shares()]


class _Family(Finding[Analysis, Family]):
    key = "family"

    def compute(self, subject: Analysis) -> Family:
        if subject.family > 1:
            return kind_of(subject).regions(subject)
        region = REGION.of(subject.estimands[0])
        error = 0.0 if subject.settings.matched else region.mass_error
        return Family([region], subject.prob, error)

    def write(self, subject: Analysis) -> dict[str, Any]:
        _, pair_prob, joint_error = self.of(subject)
        return {"pair_prob": pair_prob, "joint_error": joint_error}

    def read(self, saved: Stored, subject: Analysis) -> None:
        subject.found[self.key] = Family(
            [REGION.of(each) for each in subject.estimands],
            schema.level()(saved["pair_prob"], {}),
            schema.shares()(saved["joint_error"], {}),
        )


class _Region(Finding[Estimand, HPDRegion]):
    key = "region"

    def compute(self, subject: Estimand) -> HPDRegion:
        analysis = subject.analysis
        if subject.family == 1:
            return kind_of(subject).region(subject, subject.prob)
        return FAMILY.of(analysis).regions[analysis.estimands.index(subject)]

    def write(self, subject: Estimand) -> dict[str, Any]:
        region = self.of(subject)
        rest = (getattr(region, name) for name in Threshold._fields[1:])
        return Threshold(region.prob, *rest)._asdict() | kind_of(subject).write(region, subject)

    def read(self, saved: Stored, subject: Estimand) -> None:
        dist, fields = POSTERIOR.of(subject), schema.values(Threshold, saved, {})
        fields["prob"] = fields.pop("region_prob")
        if "log_volume" in saved:
            fields["log_volume"] = schema.numbers(null=math.inf)(saved["log_volume"], {})
        try:
            region = restored_region(dist, **fields)
        except ValueError:
            raise _inconsistent(saved) from None
        region = kind_of(subject).restore(region, saved, subject)
        if not subject.is_sampled:  # or else its posterior was saved with it
            _require_agreement(saved, region, subject)
        subject.found[self.key] = region

    def sections(self, subject: Estimand) -> list[Section]:
        kind, region = kind_of(subject), self.of(subject)
        notes = [_position(subject), *kind.notes(region, subject), *_which(subject)]
        if subject.dim == 2 and not region.is_convex:
            notes.append("The region is not convex, so no ellipse describes it well.")
        title = f"The {kind.name} region (prior: {subject.prior.label})"
        return [Section(title, notes=notes), _intervals(subject)]

    def methods(self, subject: Estimand) -> list[str]:
        tested = "zero"
        if subject.design == "one-group":
            tested = f"the known mean, {words.vector(subject.tested)},"
        elif subject.tested.any():
            tested = f"a difference of {words.vector(subject.tested)}"
        return [
            posterior_methods(subject),
            kind_of(subject).methods(self.of(subject)),
            f"We asked whether {tested} lies in this region.",
        ]


class _Volume(Finding[Estimand, None]):
    """The region measures itself when it is asked, and is given its volume back when it is read."""

    key = "volume"

    def compute(self, subject: Estimand) -> None:
        return None

    def write(self, subject: Estimand) -> dict[str, Any]:
        region = REGION.of(subject)
        is_convex = region.is_convex if region.dim <= 2 else None
        return {"volume": region.volume, "log_volume": region.log_volume, "is_convex": is_convex}

    def read(self, saved: Stored, subject: Estimand) -> None:
        schema.numbers(null=math.inf)(saved["log_volume"], {})


class _InRegion(Finding[Estimand, bool]):
    key, reader = "in_region", schema.flags()

    def compute(self, subject: Estimand) -> bool:
        return bool(REGION.of(subject).contains(subject.tested[None])[0])


class _Extent(Finding[Estimand, Array]):
    key, reader = "simultaneous_intervals", schema.intervals("k")

    def compute(self, subject: Estimand) -> Array:
        return REGION.of(subject).intervals()


class _Differs(Finding[Estimand, Array]):
    key, reader, lazy = "differs", schema.flags("k"), True

    def compute(self, subject: Estimand) -> Array:
        return leaves_out(EXTENT.of(subject), subject.tested)


FAMILY, REGION, VOLUME = _Family(), _Region(), _Volume()
IN_REGION, EXTENT, DIFFERS = _InRegion(), _Extent(), _Differs()


def leaves_out(intervals: Array, point: Array) -> Array:
    """Whether each of the intervals, (k, 2), leaves out the point's value."""
    return np.asarray((intervals[:, 0] > point) | (intervals[:, 1] < point))


def tested_name(subject: Estimand) -> str:
    if subject.design == "one-group":
        return "the known mean"
    return "the tested difference" if subject.tested.any() else "zero"


def column(values: Array, widths: Array, digits: int = 4) -> list[str]:
    """One number or one interval a variable, rounded to suit that variable's width."""
    cells = zip(values.reshape(len(widths), -1), widths, strict=True)
    return [" to ".join(words.rounded(cell, width, digits)) for cell, width in cells]


def _require_agreement(saved: Stored, region: HPDRegion, subject: Estimand) -> None:
    """Pictures are drawn from the region and tables from the file, so they must tell one story."""
    ends = schema.intervals("k")(saved[EXTENT.key], sizes_of(subject))
    widths = np.ptp(ends, axis=1)
    slack = 0.02 * widths + 1e-14 * np.abs(region.center)
    first = region.intervals(np.eye(1, region.dim))[0]
    off_centre = np.abs(ends[:, 0] + widths / 2 - region.center) > slack
    if (np.abs(first - ends[0]) > slack[0]).any() or off_centre.any():
        raise _inconsistent(saved)


def _inconsistent(saved: Stored) -> ValueError:
    return ValueError(
        f"{saved[EXTENT.key].path!r} and 'log_threshold' do not go with the sizes, means, "
        "covariances and prior"
    )


def _position(subject: Estimand) -> str:
    point = "Zero (no difference)"
    values = listing([f"{value:g}" for value in subject.tested])
    if subject.design == "one-group":
        point = f"The known mean ({values})"
    elif subject.tested.any():
        point = f"The difference ({values})"
    side = "inside" if IN_REGION.of(subject) else "outside"
    level = short_level(REGION.of(subject).prob)
    return f"{point} is {side} the {level} {kind_of(subject).name} region."


def _which(subject: Estimand) -> list[str]:
    if subject.dim == 1 or IN_REGION.of(subject):
        return []
    tested, names = tested_name(subject), np.array(subject.variables)[DIFFERS.of(subject)]
    if not names.size:
        return [f"Every simultaneous interval holds {tested}."]
    return [f"The simultaneous intervals of {words.and_list(names, 10)} leave out {tested}."]


def _intervals(subject: Estimand) -> Section:
    marginal, extent, region = MARGINALS.of(subject), EXTENT.of(subject), REGION.of(subject)
    widths, summaries = np.ptp(marginal, axis=1), subject.given.summaries
    title, columns = f"Difference of means: {subject.name}", {"variable": list(subject.variables)}
    if subject.design == "one-group":
        title = f"Mean of {subject.given.groups[0]}, with intervals for that mean"
        columns["known mean"] = column(subject.tested, widths)
        columns["difference"] = column(subject.difference, widths)
        columns["mean"] = column(summaries[0].mean, widths)
    else:
        columns["mean 1"], columns["mean 2"] = (column(s.mean, widths) for s in summaries)
        columns["difference"] = column(subject.difference, widths)
    if subject.has_informative_prior:
        columns["posterior centre"] = column(region.center, widths)
    columns[f"{percent(subject.prob)} marginal"] = column(marginal, widths)
    columns[f"{percent(subject.prob)} simultaneous"] = column(extent, widths)
    notes = []
    if subject.dim > 1:
        notes.append(
            "A marginal interval is the joint posterior's, for one variable chosen in advance. The "
            "simultaneous intervals are the region's extent. They hold for every combination of "
            "the variables at once, which makes them wide."
        )
    if (widths > (1 + 1e-6) * np.ptp(extent, axis=1)).any():
        cause = "the region was sampled, and came out a little small"
        if subject.settings.matched:
            cause = "it is not matched, and the Jeffreys posterior is cautious with few rows"
        notes.append(
            f"A marginal interval is wider than the simultaneous one here because {cause}."
        )
    return Section.of_columns(title, columns, notes=notes)
