"""The whole comparison of two groups: the Bayesian answer, with the classical tests beside it."""

import copy
from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from .._core import NanPolicy, Progress, Seed, check
from ..classical import BOOTSTRAPS, MeanTest, as_null, box_test
from ..distribution import marginal_intervals
from ..hpd import contour_probability, hpd_region
from ..inference import Prior, group_label, prior_label, require_full_rank, summaries_posterior
from ..matched import MatchedRegion, matched_region
from ..reading import Dataset
from ._checks import check_groups
from ._chosen_tests import as_test_names, run_tests
from ._effect_size import find_effect_size
from ._equivalence import as_margin, find_equivalence
from ._findings import RECOMMENDED
from ._given import UNNAMED, as_dataset
from ._one_mean import compare_one_mean
from ._prior_share import find_prior_share, prior_rows
from ._priors import group_priors
from ._result import Comparison
from ._separation import find_separation


def compare(
    x1: Any,
    x2: Any = None,
    *,
    prior: Prior = "jeffreys",
    prob: float = 0.95,
    delta0: ArrayLike | None = None,
    groups: Sequence[Any] = UNNAMED,
    paired: bool | str | int = False,
    matched: bool = False,
    margin: ArrayLike | None = None,
    tests: str | Sequence[str] | None = None,
    method: str = "auto",
    draws: int | None = None,
    rng: Seed = None,
    progress: Progress = True,
    nan_policy: NanPolicy = "raise",
    group: str | int | None = None,
    columns: Any = None,
    exclude: Any = None,
    missing: Any = None,
    where: Any = None,
    log: Any = None,
    long: Any = None,
    wide: bool = False,
) -> Comparison:
    """Compare the means of two groups, whose covariances may differ.

    Parameters
    ----------
    x1, x2 : array_like, frame or Summary
        Each group's rows, (n, k), or its summary. Named variables are matched by name.
        Without `x2`, `x1` holds both groups: it is one frame, or what `read_groups` returned.
    prior : str, PowerPrior, NormalInverseWishart, or a pair of these
        As in `posterior`.
    prob : float
        The level of the region and the intervals.
    delta0 : array_like, (k,), optional
        The difference to test, mean 1 minus mean 2. It is zero by default.
    groups : pair of str
        The groups' names. Without `x2`, they choose two groups and their order.
    paired : bool, str or int
        True makes row i of `x1` the partner of row i of `x2`. For frames, it may name a column of
        identifiers. The region under the Jeffreys prior is then Hotelling's for the differences,
        and the tests are "hotelling" and "bootstrap".
    matched : bool
        Use `matched_region`, which is calibrated to cover at the rate `prob`.
    margin : float or array_like, (k,), optional
        The largest difference that would not matter. It adds `equivalence`.
    tests : str or list of str, optional
        Methods of `mean_test`, among which "default" and "all" stand for several.
    method, draws, rng
        As in `hpd_region`. A bootstrap takes `rng` and `draws` too, and the region then takes
        `draws` only if its `method` is named.
    progress : bool or callable
        Whether to show a matched region's calibration.
    nan_policy : {"raise", "omit"}
        Whether a row with a missing value is an error, or is left out.
    group, columns, exclude, missing, where, log, long, wide
        How one frame is read, as in `read_groups`. Its incomplete rows are dropped and reported.

    Returns
    -------
    Comparison
        Printing it gives the report.

    Examples
    --------
    >>> import behrens_fisher_dist as bf
    >>> control = [[1.2, 3.4], [1.9, 3.1], [1.4, 3.9], [1.7, 3.3]]
    >>> treated = [[2.2, 4.4], [2.9, 4.0], [2.1, 4.9], [2.6, 4.2]]
    >>> result = bf.compare(control, treated)
    >>> result.in_region, round(result.contour_probability.value, 3)
    (False, 0.027)
    """
    reading = {
        "group": group, "columns": columns, "exclude": exclude, "missing": missing,
        "where": where, "log": log, "long": long, "wide": wide,
    }  # fmt: skip
    return compare_dataset(
        as_dataset(x1, x2, groups, nan_policy, reading, paired),
        prior=prior, prob=prob, delta0=delta0, matched=matched, method=method, draws=draws,
        rng=rng, margin=margin, tests=tests, progress=progress,
    )  # fmt: skip


def compare_dataset(
    data: Dataset,
    *,
    prior: Prior,
    prob: float,
    delta0: ArrayLike | None,
    matched: bool,
    method: str,
    draws: int | None,
    rng: Seed,
    margin: ArrayLike | None = None,
    tests: str | Sequence[str] | None = None,
    progress: Progress = True,
) -> Comparison:
    """`compare`, for two groups that are already read."""
    if data.paired:
        return compare_one_mean(
            data, delta0, prior=prior, prob=prob, method=method, draws=draws, rng=rng,
            margin=margin, tests=tests, matched=matched,
        )  # fmt: skip
    prob = check.as_probability(prob)
    chosen = as_test_names(tests)
    points = None if method == "auto" and chosen.keys() & BOOTSTRAPS else draws
    if matched and (prior_label(prior), method, points) != ("jeffreys", "auto", None):
        raise ValueError(
            "a matched region is calibrated for the Jeffreys prior and the default method only"
        )
    labels = [group_label(i, name) for i, name in enumerate(data.groups)]
    summaries = first, second = data.summaries
    account = copy.deepcopy(data.account)
    try:
        dist = summaries_posterior(summaries, prior, labels)
    except ValueError as error:
        raise ValueError(
            ". ".join([str(error), *(d.rstrip(".") for d in account.doubts)])
        ) from None
    null = as_null(delta0, first)
    margins = None if margin is None else as_margin(margin, first)

    options: dict[str, Any] = {"method": method, "draws": points, "rng": rng}
    region = (
        matched_region(first, second, prob, progress=progress)
        if matched
        else hpd_region(dist, prob, **options)
    )
    found: dict[str, MeanTest] = {}
    try:
        for summary, label in zip(summaries, labels, strict=True):
            require_full_rank(summary, label, "a classical test")
    except ValueError as error:
        account.notes.append(f"The classical tests were left out: {error}.")
    else:
        found, notes = run_tests(data.samples, chosen, null, draws, rng)
        account.notes += notes
    intervals, rows = region.intervals(), prior_rows(prior)
    return Comparison(
        groups=(data.groups[0], data.groups[1]),
        summaries=(first, second),
        n=(first.n, second.n),
        variables=check.variable_labels(dist.names, dist.dim),
        difference=first.mean - second.mean,
        prior=prior_label(prior),
        priors=group_priors(prior, summaries),
        prob=prob,
        delta0=null,
        posterior=dist,
        region=region,
        in_region=bool(region.contains(null[None])[0]),
        contour_probability=contour_probability(dist, null, **options),
        marginal_intervals=marginal_intervals(dist, prob),
        simultaneous_intervals=intervals,
        box_m=box_test(summaries) if found else None,
        separation=find_separation(region, null),
        effect_size=find_effect_size(summaries, dist, rows, prob),
        equivalence=None if margins is None else find_equivalence(dist, intervals, margins),
        prior_share=find_prior_share(summaries, rows, null),
        checks=check_groups(data),
        recommended_pvalue=found[RECOMMENDED].pvalue if found else None,
        matched_pvalue=region.pvalue(null) if isinstance(region, MatchedRegion) else None,
        _rows=tuple(sample.rows for sample in data.samples),
        _tests={name: found[name] for name in chosen if name in found},
        _account=account,
    )
