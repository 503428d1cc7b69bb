"""Q-Q plots of the rows' distances from their mean.

For n normal rows of k variables, with D² the squared Mahalanobis distance from the sample mean in
the sample covariance, n·D²/(n − 1)² is Beta(k/2, (n − k − 1)/2). The usual χ²(k) is far from that
in small samples, where no D² can exceed (n − 1)²/n.
"""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from scipy import special

from .._core import Array, check
from ..inference import Summary
from . import _style as style
from ._fonts import with_fonts
from ._rows import Compared, DrawnGroup, groups_of, require_rows

_MOST_GROUPS, _MOST_RANKS, _MOST_LABELS = 12, 600, 8
_BLOCK = 2**16


@with_fonts
def qq(result: Compared, *, ax: Any = None) -> Any:
    """For each checked group, its rows' squared distances against those of normal rows.

    The reference is the exact beta law of a Mahalanobis distance within its own sample. For normal
    rows each point is in the band at least 95% of the time. Points above it at the right are
    outliers or heavy tails. Beyond 600 rows the middle ranks are thinned.

    Parameters
    ----------
    result : any comparison
        One that was made from rows, with k + 2 or more in some group.
    ax : array of Axes, optional
        One for each checked group, up to 12. Of more groups, the flagged ones come first.

    Examples
    --------
    >>> import numpy as np
    >>> import behrens_fisher_dist as bf
    >>> first, second = np.random.default_rng(0).normal(size=(2, 15, 2))
    >>> len(bf.plots.qq(bf.compare(first, second)))
    2
    """
    require_rows(groups_of(result))
    groups, notes = checked_groups(result)
    if not groups:
        raise ValueError(
            f"a Q-Q plot needs a group of k + 2 = {len(result.variables) + 2} rows or more, whose "
            "variables are not collinear"
        )
    if ax is None:
        ax = _new_axes(len(groups))
    if np.size(ax) != len(groups):
        raise ValueError(f"ax must have {len(groups)} axes, one a checked group; got {np.size(ax)}")
    for group, panel in zip(groups, np.ravel(ax), strict=True):
        _panel(panel, group)
    style.legend(np.ravel(ax)[0], loc="lower right")
    style.footnote(np.ravel(ax)[0], notes)
    return ax


def checked_groups(result: Compared) -> tuple[list[DrawnGroup], list[str]]:
    """The groups to draw, and what to say of the rest."""
    every = [group for group in groups_of(result) if group.checked]
    order = sorted(range(len(every)), key=lambda i: not every[i].flagged)
    groups, notes = [every[i] for i in sorted(order[:_MOST_GROUPS])], []
    if len(every) < len(result.rows):
        notes.append("Groups that could not be checked are not shown.")
    if len(groups) < len(every):
        notes.append(f"{len(groups)} of the {len(every)} groups are shown, flagged ones first.")
    if any(len(group.rows) > _MOST_RANKS for group in groups):
        notes.append("The middle ranks are thinned; the ends and every outlier are shown.")
    return groups, notes


def _new_axes(count: int) -> Any:
    rows, columns = style.grid(count)
    figure = style.new_figure((1.8 + 3.0 * columns, 0.9 + 3.1 * rows))
    return np.array([figure.add_subplot(rows, columns, i + 1) for i in range(count)])


def _panel(ax: Axes, group: DrawnGroup) -> None:
    (n, dim), squares = group.rows.shape, _distances(group)
    order = np.argsort(squares, kind="stable")
    rank_of = np.empty(n, dtype=int)
    rank_of[order] = np.arange(n)
    ranks = np.union1d(_some_ranks(n), rank_of[group.outliers])
    low, middle, high = (_of_rank(ranks, n, dim, share) for share in (0.025, 0.5, 0.975))
    points = np.column_stack([middle, squares[order[ranks]]])

    ax.fill_between(middle, low, high, color="0.88", linewidth=0, label="95% band")
    ax.plot(middle, middle, color="0.45", linewidth=0.9)
    ax.plot(*points.T, "o", color=style.COLOURS[0], markersize=4 if n < 100 else 2.5)
    marked = points[np.searchsorted(ranks, rank_of[group.outliers])]
    style.ring(ax, marked, group.lines if len(marked) <= _MOST_LABELS else ())
    ax.margins(0.09)
    if points[-1, 1] > 10 * high[-1]:
        _squeeze(ax, high[-1], points[-1, 1])
    elif (most := (n - 1) ** 2 / n) < ax.get_ylim()[1]:
        ax.axhline(most, color="0.45", linestyle=":", linewidth=0.9)
        place: dict[str, Any] = {"transform": ax.get_yaxis_transform(), "va": "top"}
        ax.text(0.03, 0.98 * most, "largest possible", size="x-small", color="0.35", **place)
    finding = textwrap.shorten(group.finding, 44, placeholder=" …")
    title = f"{style.short(group.name, 30)} (n = {n:,})\n{finding}"
    ax.set_title(title, fontsize="medium", **style.LITERAL)
    style.label(ax, "expected of normal rows", "squared distance from the mean")


def _squeeze(ax: Axes, usual: float, top: float) -> None:
    """A scale that is linear over the band, and logarithmic from there to a gross outlier."""
    ticks = np.asarray(MaxNLocator(3).tick_values(0, usual))
    decades = np.arange(math.ceil(math.log10(3 * ticks[-1])), math.log10(3 * top))
    ax.set_yscale("symlog", linthresh=ticks[-1], linscale=2 * math.log10(top / usual))
    ticks = np.append(ticks, 10**decades)
    ax.set_yticks(ticks, [f"{tick:,.10g}" for tick in ticks])
    ax.set_ylim(0, 3 * top)


def _distances(group: DrawnGroup) -> Array:
    """From the rows' own mean and covariance, which a model's need not be."""
    summary = Summary.from_data(group.rows)
    correlation, spread = check.correlation(summary.cov)
    whiten = np.linalg.inv(np.linalg.cholesky(correlation)).T / spread[:, None]
    blocks = np.array_split(group.rows, math.ceil(len(group.rows) / _BLOCK))
    return np.concatenate([(((b - summary.mean) @ whiten) ** 2).sum(axis=1) for b in blocks])


def _some_ranks(n: int) -> Array:
    """All, or a spread that is complete at both ends."""
    if n <= _MOST_RANKS:
        return np.arange(n)
    steps = np.geomspace(1, n / 2, _MOST_RANKS // 2).astype(int)
    return np.union1d(steps - 1, n - steps)


def _of_rank(ranks: Array, n: int, dim: int, share: float) -> Array:
    """A quantile of each rank's D², as if they were independent, which widens the band."""
    place = special.betaincinv(ranks + 1, n - ranks, share)
    return np.asarray((n - 1) ** 2 / n * special.betaincinv(dim / 2, (n - dim - 1) / 2, place))
