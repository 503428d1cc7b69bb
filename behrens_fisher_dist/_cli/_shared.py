"""What the sub-commands share: naming priors and writing results."""

import argparse
import itertools
import os
from typing import Any

from .._core import as_json, files, require_result_path
from ..inference import PowerPrior


def parse_prior(text: Any) -> Any:
    """A name, "power:EXPONENT", or two of those joined by "/", as the library takes it."""
    if not isinstance(text, str):
        raise ValueError(f"a method or prior must be a name; got {text!r}")
    if "/" in text:
        return tuple(parse_prior(part) for part in text.split("/"))
    name = text.strip().lower()
    if not name.startswith("power:"):
        return name
    try:
        return PowerPrior(float(name.removeprefix("power:")))
    except ValueError:
        raise ValueError(
            f"write a power prior as power:1.5, with its exponent; got {text!r}"
        ) from None


def check_outputs(options: argparse.Namespace, checkpoint: str | None = None) -> None:
    """Refuse, before any work, outputs that cannot be written or would replace another file."""
    outputs = [path for path in (options.output, options.plot, checkpoint) if path is not None]
    for output, given in itertools.product(outputs, options.files):
        if _same_file(output, given):
            raise ValueError(f"writing {output} would overwrite the input; choose another name")
    for one, other in itertools.combinations(outputs, 2):
        if _same_file(one, other):
            raise ValueError(f"{one} is named for two different outputs; choose another name")
    if options.output is not None:
        from .._export import is_report_path  # it imports every kind of result

        require = files.require_writable if is_report_path(options.output) else require_result_path
        require(options.output)
    if options.plot is not None:
        from ..plots import require_picture_path

        require_picture_path(options.plot)


def _same_file(path: str, other: str) -> bool:
    try:
        return os.path.samestat(os.stat(path), os.fstat(0) if other == "-" else os.stat(other))
    except OSError:
        return os.path.realpath(path) == os.path.realpath(other)


def deliver(
    result: Any, options: argparse.Namespace, levels: Any = None, *, full: bool = False
) -> None:
    if options.output is not None:
        from .._export import is_report_path, write_report

        if is_report_path(options.output):
            write_report(result, options.output)
        else:
            result.save(options.output)
    if options.plot is not None:
        from ..plots import figure_of, save

        save(figure_of(result, levels), options.plot)
    print(as_json(result.to_dict()) if options.json else result.report(full))
