"""behrens-fisher region"""

import argparse
from collections.abc import Sequence
from typing import Any

from .._core import FORMAT_VERSION, Array, __version__, as_json, check, files, schema
from .._report import Section, as_text, listing, percent, words
from ..hpd import MOST_ESTIMATED, ContourProbability, Source, as_source, chosen_labels
from . import _shared as shared
from ._region_files import read_draws


def run(options: argparse.Namespace) -> None:
    prob = check.as_probability(options.prob, "--prob")
    levels = check.as_probabilities(options.levels or prob, "--levels")
    if options.output is not None and not options.output.lower().endswith(".json"):
        raise ValueError(f"a region is saved as JSON; end the name {options.output} in .json")
    shared.check_outputs(options)

    columns = read_draws(options.files)
    weights = options.weights and _named([options.weights], list(columns))[0]
    source = as_source(columns, None, weights, _variables(columns, weights, options))
    region, point, contour = source.region(prob), None, None
    if options.point is not None:
        point = check.as_vector(options.point, "--point", source.dim)
        contour = source.contour_probability(point)

    count = len(next(iter(columns.values())))
    if options.json or options.output is not None:
        text = as_json(_contents(region, count, point, contour))
    if options.output is not None:
        with files.replacing(options.output) as stream:
            stream.write(f"{text}\n".encode())
    if options.plot is not None:
        _plot(source, levels, point, options.plot)
    if options.json:
        print(text)
        return
    notes = [f"From {count:,} draws in {listing(options.files)}."]
    if point is not None and contour is not None:
        notes.append(_position(region, point, contour))
    if options.plot is not None:
        notes.append(f"The picture is in {options.plot}.")
    print(f"{region}\n\n{as_text([Section('', notes=notes)])}")


def _named(wanted: Sequence[str], labels: list[str]) -> list[str]:
    """Columns by name, or else by position from 1."""
    positions = {str(j + 1): label for j, label in enumerate(labels)}
    return chosen_labels(labels, [x if x in labels else positions.get(x, x) for x in wanted])


def _variables(columns: dict[str, Array], weights: str | None, options: Any) -> list[str]:
    labels = list(columns)
    chosen = _named(options.columns, labels) if options.columns else chosen_labels(labels, None)
    left_out = [weights, *(_named(options.exclude, labels) if options.exclude else ())]
    chosen = [label for label in chosen if label not in left_out]
    if not 1 <= len(chosen) <= MOST_ESTIMATED:
        raise ValueError(
            f"draws give a region for 1 to {MOST_ESTIMATED} variables, and there are "
            f"{len(chosen)} ({listing(chosen, 12)}); choose some with --columns"
        )
    return chosen


def _position(region: Any, point: Array, contour: ContourProbability) -> str:
    side = "inside" if region.contains(point[None])[0] else "outside"
    value = f"{contour.value:.2g} ± {contour.error:.1g}"
    if contour.is_bound:
        value = f"below {contour.upper_bound:.1g}"
    return (
        f"The point {words.vector(point)} is {side} the {percent(region.prob)} region. Its contour "
        f"probability, the mass of all points that are no denser, is {value}."
    )


def _contents(
    region: Any, count: int, point: Array | None, contour: ContourProbability | None
) -> dict[str, Any]:
    header = {"format_version": FORMAT_VERSION, "package_version": __version__, "kind": "region"}
    contents = header | {"variables": region.names, "draws": count}
    for key in ("prob", "method", "mass_error", "log_threshold", "log_threshold_error", "center"):
        contents[key] = getattr(region, key)
    contents |= {"volume": region.volume, "log_volume": region.log_volume}
    contents["simultaneous_intervals"] = region.intervals()
    contents["pieces"] = region.pieces() if region.dim <= 2 else None
    if point is not None and contour is not None:
        contents |= {"point": point, "in_region": bool(region.contains(point[None])[0])}
        contents["contour_probability"] = contour.value
        contents["contour_probability_error"] = contour.error
    return dict(schema.write(contents))


def _plot(source: Source, levels: Sequence[float], point: Array | None, path: str) -> None:
    from matplotlib.figure import Figure

    from ..plots import corner, density, regions, save

    # A figure that pyplot does not know of needs no screen.
    dim = source.dim
    figure = Figure((max(2.3 * dim, 7.0), max(2.2 * dim, 4.5)), layout="constrained")
    if dim == 1:
        density(source, levels[0], point=point, ax=figure.subplots())
    elif dim == 2:
        regions(source, levels, point=point, ax=figure.subplots())
    else:
        corner(source, levels, point=point, ax=figure.subplots(dim, dim))
    save(figure, path)
