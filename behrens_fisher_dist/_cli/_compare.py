"""behrens-fisher compare"""

import argparse
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from .._core import check
from .._report import listing
from ..comparison import (
    DEFAULT_PRIOR,
    compare_crossed,
    compare_dataset,
    compare_several,
    compare_weighted,
)
from ..reading import Dataset, load, load_one_group
from . import _reading as reading
from . import _shared as shared

_FOR_DIFFERENCES = ("paired", "mean0", "control", "delta0", "margin", "matched", "method", "levels")


def run(options: argparse.Namespace) -> None:
    if not options.files:
        hint = f"; no file is named {options.groups[-1]}" if len(options.groups or ()) > 2 else ""
        raise ValueError(
            f"the following arguments are required: FILE{hint} (see behrens-fisher compare --help)"
        )
    check.as_probability(options.prob, "--prob")
    if options.levels is not None:
        check.as_probabilities(options.levels, "--levels")
    shared.check_outputs(options)
    shared.deliver(_compare(options), options, options.levels, full=options.full)


def _compare(options: argparse.Namespace) -> Any:
    """The comparison that the flags and the number of groups call for."""
    common = {
        name: getattr(options, name) for name in ("prob", "matched", "draws", "margin", "tests")
    }
    prior = DEFAULT_PRIOR if options.prior is None else shared.parse_prior(options.prior)
    common |= {"prior": prior, "rng": options.seed}
    common |= {"robust": options.robust, "at": _values(options.at)}
    common["nan_policy"] = "model" if options.incomplete == "model" else "omit"
    chosen = reading.chosen_options(options)
    for flag in ("contrast", "factors", "repeated", "trend"):
        if getattr(options, flag):
            _refuse(options, _FOR_DIFFERENCES, f"--{flag}")
            return _compare_design(options, load(options.files, chosen, pair=False), common)
    _refuse(options, ("within",), "a comparison that has no --contrast")
    if options.mean0 is not None:
        others = ("paired", "control", "delta0", "covariates")
        _refuse(options, others, "--mean0, which is for one group")
        data = load_one_group(options.files, chosen)
        if chosen.log is not None:
            data.account.note(
                "--mean0 is in the units analysed, so after --log it is of logarithms."
            )
        return compare_dataset(data, options.mean0, method=options.method, **common)
    if options.paired is not None:
        _refuse(options, ("control",), "--paired; choose two groups and their order with --groups")
    data = load(options.files, chosen, pair=False)
    if len(data.groups) == 2 and options.control is None:
        return compare_dataset(data, options.delta0, method=options.method, **common)
    if len(data.groups) > 1:
        case = "--control or with more than two groups; choose two with --groups A B"
        _refuse(options, ("delta0", "method", "levels"), case)
    return compare_several(data, options.control, **common)


def _compare_design(options: argparse.Namespace, data: Dataset, common: dict[str, Any]) -> Any:
    if not options.contrast:
        _refuse(options, ("within",), "a comparison that has no --contrast")
        return compare_crossed(data, options.repeated, _trend(options.trend), **common)
    _refuse(options, ("trend", "repeated"), "--contrast; for occasions, add --within differences")
    within: Any = options.within and [_weights(words) for words in options.within]
    if within == ["differences"]:
        within = "differences"
    elif within:
        names = data.variables[: len(data.variables) - len(data.covariates)]
        within = [_named(item, names) for item in within]
    weights = [_weights(words) for words in options.contrast]
    return compare_weighted(data, weights, within, **common)


def _weights(words: Sequence[str]) -> str | list[float]:
    """Numbers between spaces or commas, or else text."""
    text = " ".join(words)
    try:
        return [float(Fraction(word)) for word in text.replace(",", " ").split()]
    except (ValueError, ZeroDivisionError):
        return text


def _named(weights: str | list[float], variables: Sequence[str]) -> str | dict[str, float]:
    """The library takes rows of numbers for the columns of U, so these go by name."""
    if isinstance(weights, str):
        return weights
    if len(weights) != len(variables):
        raise ValueError(f"--within needs one number for each of: {listing(variables)}")
    return dict(zip(variables, weights, strict=True))


def _trend(given: Any) -> Any:
    """FACTOR, or FACTOR=X,X,..."""
    if not isinstance(given, str) or "=" not in given:
        return given
    name, _, values = given.rpartition("=")
    return {name: [_number(value, "--trend") for value in values.split(",")]}


def _values(given: Sequence[str] | None) -> Any:
    """Numbers, or COLUMN=X."""
    if given is None:
        return None
    names, _, values = zip(*(word.rpartition("=") for word in given), strict=True)
    numbers = [_number(value, "--at") for value in values]
    if any(names) and not all(names):
        raise ValueError("--at takes numbers in the covariates' order, or COLUMN=X, but not both")
    return dict(zip(names, numbers, strict=True)) if all(names) else numbers


def _number(text: str, flag: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ValueError(f"{flag} needs a number, and got {text!r}") from None


def _refuse(options: argparse.Namespace, flags: tuple[str, ...], case: str) -> None:
    for flag in flags:
        value = getattr(options, flag)
        default = "auto" if flag == "method" else None
        if value != default and value is not False:
            raise ValueError(f"--{flag} does not go with {case}")
