"""behrens-fisher coverage"""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._core import check, printable
from .._simulation import POPULATIONS
from ..classical import LAWS
from ..coverage import ESTIMATORS, coverage_map, coverage_study
from ..inference import PRIOR_NAMES
from ..reading import opened, read_settings, require_keys
from . import _reading as reading
from . import _shared as shared

_BOTH = ("n1", "n2", "methods", "probs", "replicates", "seed", "population")
_STUDY = ("cov1", "cov2", "difference", "volume", "shape", "estimator", "draws")
_MAP = ("dim", "grid", "roots")
_KEYS = (*_BOTH, *_STUDY, "map", *_MAP)


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "coverage",
        help="check how often regions cover the truth",
        description="Simulate how often each method's region covers the true difference, at one "
        "pair of covariances or, with --map, over all of them. Options override the file.",
    )
    parser.set_defaults(run=run)
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="a TOML study file; or data, in one file or two, whose sizes and covariances to use",
    )

    add = parser.add_argument_group("the design").add_argument
    add("--n1", type=int, help="the size of group 1")
    add("--n2", type=int, help="the size of group 2")
    add("--cov1", type=matrix, metavar="ROWS", help="group 1's covariance, as '5,-3;-3,2'")
    add("--cov2", type=matrix, metavar="ROWS", help="group 2's covariance")
    add(
        "--population",
        metavar="NAME",
        help="the rows' shape: normal (the default), t:DF, exponential, lognormal, or rows, which "
        "resamples the data's own",
    )
    add("--map", action="store_true", default=None, help="cover all covariance pairs")
    add("--dim", type=int, help="the number of variables, for --map")
    add("--grid", type=int, help="how many values each root takes, for --map")
    add(
        "--methods",
        nargs="+",
        metavar="NAME",
        help="priors, tests, matched, proportional, proportional-ghosh-kim, or all for both "
        "named priors and the ten usual tests "
        "(default: jeffreys and geisser-cornfield)",
    )
    add("--matched", action="store_true", help="add the matched region to the methods")
    add("--probs", type=float, nargs="+", metavar="P", help="the levels of the regions")
    add("--replicates", type=float, help="the number of simulated data sets, such as 1e6")
    add("--seed", type=int, help="the same seed gives the same counts")
    add("--volume", action="store_true", default=None, help="also estimate mean volumes")
    add(
        "--difference",
        type=float,
        nargs="+",
        metavar="X",
        help="also estimate the power at this true difference",
    )
    add("--shape", type=matrix, metavar="ROWS", help="the proportional model's known shape")
    add("--estimator", choices=ESTIMATORS, help="how coverage is estimated (default: direct)")
    add("--draws", type=int, help="draws a replicate, for bootstraps and nested-monte-carlo")

    add = parser.add_argument_group("running").add_argument
    add("--workers", type=int, help="the number of threads (default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    add("--checkpoint", metavar="FILE", help="keep finished work here, and resume from it")
    add("--quiet", action="store_true", help="show no progress")
    reading.add_reading_options(parser)
    shared.add_output_options(parser)


def run(options: argparse.Namespace) -> None:
    paths = options.files
    shared.check_outputs(options, paths, options.checkpoint)
    given = {key: value for key in _KEYS if (value := getattr(options, key, None)) is not None}
    stored, samples = _from_files(paths, options) if paths else ({}, None)
    settings = stored | given
    if isinstance(settings.get("population"), str):
        settings["population"] = _population(settings["population"], samples)

    methods = settings.get("methods", PRIOR_NAMES)
    names = list(methods) if isinstance(methods, list | tuple) else [methods]
    names = [n for name in names for n in ((*PRIOR_NAMES, *LAWS) if name == "all" else (name,))]
    names += ["matched"] * (options.matched and "matched" not in names)
    settings["methods"] = [shared.parse_prior(name) for name in names]

    for key in ("map", "volume"):
        if not isinstance(settings.get(key, False), bool):
            raise ValueError(f"{key} must be true or false; got {settings[key]!r}")
    is_map = settings.pop("map", False)
    if is_map and "cov1" in settings:
        dim = len(check.as_covariance(settings.pop("cov1"), "cov1"))
        settings.pop("cov2", None)
        settings.setdefault("dim", dim)
    for key in _STUDY if is_map else _MAP:
        if key in settings:
            raise ValueError(f"{key} {'does not apply to' if is_map else 'needs'} --map")
    needed = ("n1", "n2", "dim") if is_map else ("n1", "n2", "cov1", "cov2")
    if missing := [f"--{key}" for key in needed if key not in settings]:
        raise ValueError(f"the design lacks {', '.join(missing)}; give those, a study file or data")

    with _cluster(options.scheduler) as executor:
        result = (coverage_map if is_map else coverage_study)(
            rng=settings.pop("seed", None),
            workers=options.workers,
            executor=executor,
            checkpoint=options.checkpoint,
            progress=not options.quiet,
            **settings,
        )
    shared.deliver(result, options)


def _from_files(paths: list[str], options: argparse.Namespace) -> tuple[dict[str, Any], Any]:
    """A study file's settings, or else the sizes and covariances of the data, and its groups."""
    if len(paths) == 1 and paths[0].lower().endswith((".toml", ".json")):
        with opened(paths[0]) as source:
            settings = read_settings(source, options.encoding, [])
        if "groups" not in settings:
            try:
                require_keys(settings, _KEYS, ())
            except ValueError as error:
                raise ValueError(f"{paths[0]}: {error}") from None
            return settings, None
    data = reading.read_groups(options)
    first, second = data.summaries
    notes = data.account.sentences(data.variables)
    print(printable("Groups: {} and {}. ".format(*data.groups) + " ".join(notes)), file=sys.stderr)
    return {"n1": first.n, "n2": second.n, "cov1": first.cov, "cov2": second.cov}, data.samples


def _population(text: str, samples: Any) -> Any:
    name = text.strip().lower()
    if name.partition(":")[0] == "t":
        return name
    if check.as_choice(name, "population", (*POPULATIONS, "rows")) != "rows":
        return name
    if samples is None:
        raise ValueError("the population 'rows' resamples a data file; name one, or two")
    return samples


@contextmanager
def _cluster(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise ValueError(
            "--scheduler needs Dask; install this package with its [dask] extra"
        ) from None
    try:
        client = Client(address, timeout=10)
    except OSError as error:
        raise ValueError(f"no Dask scheduler answers at {address} ({error})") from None
    with client:
        yield client


def matrix(text: str) -> list[list[float]]:
    try:
        return [[float(x) for x in row.replace(",", " ").split()] for row in text.split(";")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"write a matrix as '5,-3;-3,2'; got {text!r}") from None
