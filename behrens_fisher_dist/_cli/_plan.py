"""behrens-fisher plan"""

import argparse
import dataclasses
from typing import Any

from .._core import check
from ..comparison import as_analysed
from ..coverage import sample_size
from ..inference import require_full_rank
from . import _reading as reading
from . import _shared as shared

_OBSERVED = (
    "Warning: the difference is the pilot's own estimate, which may be far from the true one and "
    "is too large on average, which no size here corrects. Give the smallest difference that "
    "would matter with --difference."
)


def run(options: argparse.Namespace) -> None:
    check.as_probability(options.prob, "--prob")
    shared.check_outputs(options)
    design, notes = _from_pilot(options) if options.files else (_from_flags(options), [])
    plan = sample_size(
        *design,
        power=options.power,
        prob=options.prob,
        method=shared.parse_prior(options.method),
        ratio=options.ratio,
        paired=options.paired is not None,
        rng=options.seed,
    )
    shared.deliver(dataclasses.replace(plan, notes=(*plan.notes, *notes)), options)


def _from_flags(options: argparse.Namespace) -> list[Any]:
    design = {f"--{key}": getattr(options, key) for key in ("cov1", "cov2", "difference")}
    needed = ("--cov1", "--difference") if options.paired else design
    if isinstance(options.paired, str):
        raise ValueError(
            f"--paired {options.paired} names a column, but there is no pilot's file; put the file "
            "before --paired, or give --paired alone with --cov1"
        )
    if missing := [flag for flag in needed if design[flag] is None]:
        raise ValueError(f"the plan lacks {', '.join(missing)}; give those, or a pilot's file")
    return list(design.values())


def _from_pilot(options: argparse.Namespace) -> tuple[list[Any], list[str]]:
    """The first three arguments of `sample_size`, and what to say of the pilot."""
    if options.cov1 is not None or options.cov2 is not None:
        raise ValueError(
            "the pilot gives the covariances; leave out the file, or --cov1 and --cov2"
        )
    data = reading.read_groups(options)
    first, second = data.summaries
    analysed = as_analysed(data)
    for name, summary in zip(analysed.groups, analysed.summaries, strict=True):
        label = name if data.paired else f"the pilot's group {name!r}"
        require_full_rank(summary, label, "planning")
    pilots = (*analysed.summaries, None) if data.paired else analysed.summaries
    sentences = data.account.sentences(data.variables)
    notes = [" ".join(["Group 1 is {} and group 2 is {}.".format(*data.groups), *sentences])]
    if options.difference is None:
        return [*pilots, first.mean - second.mean], [_OBSERVED, *notes]
    return [*pilots, options.difference], notes
