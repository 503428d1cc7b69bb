"""behrens-fisher coverage"""

import argparse
import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain
from typing import Any

from .._core import check
from .._report import printable
from .._simulation import POPULATIONS
from ..classical import LAWS
from ..coverage import coverage_map, coverage_study, matching_study
from ..inference import PRIOR_NAMES
from ..reading import opened, read_settings, require_keys
from . import _reading as reading
from . import _shared as shared

_ALL = ("n1", "n2", "methods", "probs", "replicates", "seed", "population")
# Each kind of run, by the key that asks for it: its function, and the settings that it adds.
_RUNS: dict[str, tuple[Callable[..., Any], tuple[str, ...]]] = {
    "": (coverage_study, ("cov1", "cov2", "difference", "volume", "shape", "estimator", "draws")),
    "map": (coverage_map, ("dim", "grid", "roots")),
    "order": (matching_study, ("cov1", "cov2", "contrast", "factors")),
}
_KEYS = tuple(dict.fromkeys(chain(_ALL, ("map", "order"), *(keys for _, keys in _RUNS.values()))))


def run(options: argparse.Namespace) -> None:
    shared.check_outputs(options, options.checkpoint)
    given = {key: value for key in _KEYS if (value := getattr(options, key, None)) is not None}
    stored, samples = _from_files(options) if options.files else ({}, None)
    settings = stored | given
    if isinstance(settings.get("population"), str):
        settings["population"] = _population(settings["population"], samples)
    settings["methods"] = _methods(settings.get("methods", PRIOR_NAMES), options.matched)

    function = _chosen_run(settings)
    with _cluster(options.scheduler) as executor:
        result = function(
            rng=settings.pop("seed", None),
            workers=options.workers,
            executor=executor,
            checkpoint=options.checkpoint,
            progress=not options.quiet,
            **settings,
        )
    shared.deliver(result, options)


def _methods(given: Any, matched: bool) -> list[Any]:
    names: list[Any] = []
    for name in given if isinstance(given, list | tuple) else [given]:
        names += [*PRIOR_NAMES, *LAWS] if name == "all" else [name]
    if matched and "matched" not in names:
        names.append("matched")
    return [shared.parse_prior(name) for name in names]


def _chosen_run(settings: dict[str, Any]) -> Callable[..., Any]:
    """The function that the settings ask for. They are left as its arguments."""
    for key in ("map", "order", "volume"):
        if not isinstance(settings.get(key, False), bool):
            raise ValueError(f"{key} must be true or false; got {settings[key]!r}")
    asked = [key for key in ("map", "order") if settings.pop(key, False)]
    if len(asked) > 1:
        raise ValueError("--map does not go with --order; give one of them")
    kind = asked[0] if asked else ""
    function, keys = _RUNS[kind]
    if kind == "map" and "cov1" in settings:
        dim = len(check.as_covariance(settings.pop("cov1"), "cov1"))
        settings.pop("cov2", None)
        settings.setdefault("dim", dim)
    if kind == "order" and settings.pop("population", "normal") != "normal":
        raise ValueError("--order is for normal populations only")
    for key in sorted(settings.keys() - {*_ALL, *keys}):
        if kind:
            raise ValueError(f"{key} does not apply to --{kind}")
        raise ValueError(f"{key} needs --{'map' if key in _RUNS['map'][1] else 'order'}")
    needed = ("n1", "n2", "dim") if kind == "map" else ("n1", "n2", "cov1", "cov2")
    if missing := [f"--{key}" for key in needed if key not in settings]:
        raise ValueError(f"the design lacks {', '.join(missing)}; give those, a study file or data")
    return function


def _from_files(options: argparse.Namespace) -> tuple[dict[str, Any], Any]:
    """A study file's settings, or else the sizes and covariances of the data, and its groups."""
    paths = options.files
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
    # Dask logs tracebacks of the failures that the study gives as one message.
    logging.disable()
    try:
        try:
            client = Client(address, timeout=10, set_as_default=False)
        except OSError as error:
            raise ValueError(f"no Dask scheduler answers at {address} ({error})") from None
        try:
            yield client
        finally:
            with suppress(Exception):
                client.close(timeout=1)
    finally:
        logging.disable(logging.NOTSET)
