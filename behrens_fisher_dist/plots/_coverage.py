"""Pictures of coverage studies and maps."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._core import Array, check, percent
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

    For k = 2 this is a grid, on a colour scale that all the map's methods share. Otherwise
    coverage is drawn against the mean root.
    """
    if not isinstance(result, CoverageMap):
        raise ValueError(f"result must come from coverage_map; got {type(result).__name__}")
    i = (
        0
        if method is None
        else result.methods.index(check.as_choice(method, "method", result.methods))
    )
    levels = result.probs.tolist()
    if prob is not None and prob not in levels:
        raise ValueError(f"this map has the levels {levels}; got prob = {prob}")
    j = 0 if prob is None else levels.index(prob)
    limits = (
        min(result.coverage[:, j].min(), levels[j]),
        max(result.coverage[:, j].max(), levels[j]),
    )

    ax = style.axes_or_new(ax, MAP_SIZE)
    if result.roots.shape[1] == 2:
        _grid(ax, result.roots, result.coverage[i, j], limits, levels[j])
    else:
        _against_mean(
            ax, result.roots, result.coverage[i, j], result.standard_error[i, j], limits, levels[j]
        )
    extremes = f"{result.worst.coverage[i, j]:.3f} to {result.best.coverage[i, j]:.3f}"
    ax.set_title(
        f"{result.methods[i]}, {percent(levels[j])}: covers {extremes}",
        fontsize="medium",
        **style.LITERAL,
    )
    return ax


MAP_SIZE = (5.8, 4.8)


def _grid(
    ax: Axes, roots: Array, coverage: Array, limits: tuple[float, float], prob: float
) -> None:
    values, at = np.unique(roots, return_inverse=True)
    at = at.reshape(roots.shape)
    cells = np.full((len(values), len(values)), np.nan)
    cells[at[:, 0], at[:, 1]] = cells[at[:, 1], at[:, 0]] = coverage
    mesh = ax.pcolormesh(
        np.arange(len(values)),
        np.arange(len(values)),
        cells,
        cmap="cividis",
        vmin=limits[0],
        vmax=limits[1],
    )
    if len(values) <= 13:
        for row, column in np.argwhere(np.isfinite(cells)).tolist():
            ink = "white" if cells[row, column] < np.mean(limits) else "black"
            ax.text(
                column,
                row,
                f"{100 * cells[row, column]:.1f}",
                ha="center",
                va="center",
                fontsize=6.5,
                color=ink,
            )
    ticks = np.arange(0, len(values), 1 + len(values) // 14)
    text = [f"{value:.2f}" for value in values[ticks]]
    ax.set_xticks(ticks, text, fontsize="small", rotation=45)
    ax.set_yticks(ticks, text, fontsize="small")
    figure: Any = ax.figure
    figure.colorbar(mesh, ax=ax, label="coverage").ax.axhline(
        prob, color=style.COLOURS[1], linewidth=2.5
    )
    style.label(ax, "one root (group 1's share of the variance)", "the other root")


def _against_mean(
    ax: Axes, roots: Array, coverage: Array, error: Array, limits: tuple[float, float], prob: float
) -> None:
    ax.axhline(prob, color=style.COLOURS[1], linestyle="--", label="stated level")
    equal = np.ptp(roots, axis=1) == 0
    kinds = (
        (~equal, "x", "0.45", "unequal roots"),
        (equal, "o-", style.COLOURS[0], "equal roots" if roots.shape[1] > 1 else "coverage"),
    )
    for chosen, marks, colour, text in kinds:
        if chosen.any():
            order = np.flatnonzero(chosen)[np.argsort(roots[chosen].mean(axis=1))]
            x = roots[order].mean(axis=1)
            ax.errorbar(
                x,
                coverage[order],
                2 * error[order],
                fmt=marks,
                color=colour,
                markersize=4,
                label=text,
            )
    margin = (limits[1] - limits[0]) / 20 + 2 * error.max()
    ax.set_ylim(limits[0] - margin, limits[1] + margin)
    style.label(
        ax,
        "mean " * (roots.shape[1] > 1) + "root (group 1's share of the variance)",
        "coverage (± 2 standard errors)",
    )
    style.legend(ax)
