"""Pictures of coverage studies and maps."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.patches import Patch

from .._core import Array, check
from .._report import percent
from ..coverage import CoverageMap, CoverageStudy
from . import _style as style


def calibration(study: CoverageStudy, *, ax: Axes | None = None) -> Axes:
    """Each method's coverage less its stated level, with bands of two standard errors."""
    if not isinstance(study, CoverageStudy):
        raise ValueError(f"study must come from coverage_study; got {type(study).__name__}")
    ax = style.axes_or_new(ax)
    ax.axhline(0, color="0.6", linewidth=0.8)
    x = study.curve_probs
    for i, method in enumerate(study.methods):
        line, y, error = style.line_style(i), study.curve[i] - x, 2 * study.curve_error[i]
        ax.fill_between(x, y - error, y + error, color=line["color"], alpha=0.2, linewidth=0)
        ax.plot(x, y, label=method, **line)
    ax.set_xlim(0, 1)
    style.label(ax, "stated level", "coverage minus stated level (± 2 standard errors)")
    style.legend(ax)
    return ax


def coverage_map(
    result: CoverageMap,
    method: str | None = None,
    prob: float | None = None,
    *,
    ax: Axes | None = None,
) -> Axes:
    """One method's coverage over the roots, at one level; by default the first of each.

    For k = 2 this is a grid, on a colour scale that depends on the level alone. Otherwise
    coverage is drawn against the mean root. Too low is dark red, with ▼, and too high is light
    blue, with ▲. White is within the noise: an exact method's whole map is white 95% of the time.
    """
    if not isinstance(result, CoverageMap):
        raise ValueError(f"result must come from coverage_map; got {type(result).__name__}")
    i = result.methods.index(check.as_choice(method or result.methods[0], "method", result.methods))
    j, levels = level_index(result.probs, prob), result.probs.tolist()
    coverage, noise = result.coverage[i, j], _noise(levels[j], result.replicates, len(result.roots))

    ax = style.axes_or_new(ax, MAP_SIZE)
    if result.roots.shape[1] == 2:
        _grid(ax, result.roots, coverage, levels[j], noise)
    else:
        _against_mean(ax, result.roots, coverage, result.coverage[:, j], levels[j], noise)
    extremes = f"{result.worst.coverage[i, j]:.3f} to {result.best.coverage[i, j]:.3f}"
    ax.set_title(
        f"{result.methods[i]}, {percent(levels[j])}: covers {extremes}",
        fontsize="medium",
        **style.LITERAL,
    )
    return ax


def level_index(probs: Array, prob: float | None) -> int:
    """The place of a level among a result's, or by default the first."""
    levels = list(map(float, probs))
    if prob is not None and prob not in levels:
        raise ValueError(f"this result has the levels {levels}; got prob = {prob}")
    return 0 if prob is None else levels.index(prob)


MAP_SIZE = (6.2, 5.4)

# Where the shades change, in multiples of 1 − prob from the level: at 95%, from 0.8 to 0.99.
_STEPS = np.array([-3, -1, -0.5, -0.2, 0, 0.2, 0.5, 0.8])
# Every shade of too low is darker than every shade of too high, which tells them apart in grey.
_TOO_LOW = ("#3D0A00", "#6B1500", "#962B00", "#B94705", "#D5661A")
_TOO_HIGH = ("#DCEEFA", "#C0E0F6", "#A3D1F2", "#86C3EE")


def _noise(prob: float, replicates: int, count: int) -> tuple[float, float]:
    """The coverages between which all of an exact method's `count` cells lie 95% of the time."""
    from scipy import stats

    low, high = stats.binom.interval(1 - 0.05 / count, replicates, prob)
    return (low - 0.5) / replicates, (high + 0.5) / replicates


def _scale(prob: float, noise: tuple[float, float]) -> dict[str, Any]:
    """Colours that deepen on both sides of the level, and are white within the noise."""
    steps = prob + min(prob, 1 - prob) * _STEPS
    low, high = np.clip(noise, -1e-9, 1 + 1e-9)
    kept = steps[(steps > 1e-9) & ((steps < low) | (steps > high))]
    edges = np.unique([min(low, 0), *kept, low, high, max(high, 1)])
    shades = (*_TOO_LOW, *_TOO_HIGH)
    colours = [
        "white" if low < middle < high else shades[np.searchsorted(steps, middle)]
        for middle in (edges[:-1] + edges[1:]) / 2
    ]
    return {
        "cmap": ListedColormap(colours).with_extremes(bad="0.6"),
        "norm": BoundaryNorm(edges, len(colours)),
    }


def _grid(ax: Axes, roots: Array, coverage: Array, prob: float, noise: tuple[float, float]) -> None:
    values, at = np.unique(roots, return_inverse=True)
    at, count = at.reshape(roots.shape), len(values)
    cells = np.full((count, count), np.nan)
    cells[at[:, 0], at[:, 1]] = cells[at[:, 1], at[:, 0]] = coverage
    steps, scale = np.arange(count), _scale(prob, noise)
    mesh = ax.pcolormesh(steps, steps, cells, **scale)
    digits = max(1, math.ceil(-math.log10(20 * min(noise[1] - noise[0], 1 - prob))))
    if count <= 13:
        _write_cells(ax, cells, noise, digits)
    ticks = np.arange(0, count, 1 + count // 14)
    labels = [f"{value:.2f}" for value in values[ticks]]
    ax.set_xticks(ticks, labels, fontsize="small", rotation=45)
    ax.set_yticks(ticks, labels, fontsize="small")
    edges = scale["norm"].boundaries
    bar = ax.figure.colorbar(mesh, ax=ax, label="coverage (%)")
    bar.set_ticks(edges, labels=[f"{100 * edge:z.{digits}f}" for edge in edges], fontsize="small")
    style.label(ax, "one root (group 1's share of the variance)", "the other root")
    shades = {"▼ too low": _TOO_LOW[3], "within noise": "white", "▲ too high": _TOO_HIGH[2]}
    if np.isnan(cells).any():
        shades["not run"] = "0.6"
    keys = [Patch(facecolor=shade, edgecolor="0.6", label=text) for text, shade in shades.items()]
    _legend_below(ax, keys)


def _write_cells(ax: Axes, cells: Array, noise: tuple[float, float], digits: int) -> None:
    for row, column in np.argwhere(np.isfinite(cells)).tolist():
        value = cells[row, column]
        text, ink = f"{100 * value:.{digits}f}", "0.4"
        if value < noise[0]:
            text, ink = f"{text}\n▼", "white"
        elif value > noise[1]:
            text, ink = f"▲\n{text}", "black"
        ax.text(column, row, text, ha="center", va="center", size=6.5, color=ink, linespacing=0.9)


def _against_mean(
    ax: Axes, roots: Array, coverage: Array, shared: Array, prob: float, noise: tuple[float, float]
) -> None:
    ax.axhline(prob, color="0.3", linestyle="--", linewidth=1, label="stated level")
    x, equal = roots.mean(axis=1), np.flatnonzero(np.ptp(roots, axis=1) == 0)
    equal = equal[np.argsort(x[equal])]
    if equal.size:
        text = "equal roots" if roots.shape[1] > 1 else "coverage"
        ax.plot(x[equal], coverage[equal], color="0.45", linewidth=1, label=text)
    ax.axhspan(*noise, color="0.92", zorder=0, label="noise of the simulation")
    low, high = coverage < noise[0], coverage > noise[1]
    for chosen, marker, face, edge, text in (
        (low, "v", _TOO_LOW[3], _TOO_LOW[0], "too low"),
        (~(low | high), ".", "white", "0.4", "within noise"),
        (high, "^", _TOO_HIGH[1], style.COLOURS[0], "too high"),
    ):
        ax.plot(x[chosen], coverage[chosen], marker, color=edge, markerfacecolor=face, label=text)
    bottom, top = min(shared.min(), noise[0]), max(shared.max(), noise[1])
    ax.set_ylim(bottom - (top - bottom) / 10, top + (top - bottom) / 10)
    across = "mean root" if roots.shape[1] > 1 else "root"
    style.label(ax, f"{across} (group 1's share of the variance)", "coverage")
    _legend_below(ax)


def _legend_below(ax: Axes, keys: Any = None) -> None:
    style.legend(ax, keys, loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=3, frameon=False)
