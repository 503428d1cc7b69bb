"""Parsing the command line, and turning every expected failure into one message."""

import argparse
import atexit
import gc
import io
import os
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from numba.core import event

from .._core import __version__, printable
from . import _compare as compare
from . import _coverage as coverage
from . import _plan as plan

_BAD_INPUT, _INTERRUPTED, _BROKEN_PIPE = 2, 130, 141


class _Once(argparse.Action):
    """Stores a flag's value, and refuses a second one that would replace it."""

    def __call__(self, _: Any, options: Any, values: Any, flag: str | None = None) -> None:
        value = self.const if self.nargs == 0 else values
        first_flag, first = (
            vars(options).setdefault("given", {}).setdefault(self.dest, (flag, value))
        )
        if first != value:
            clash = f"contradicts {first_flag}" if flag != first_flag else "is given twice"
            raise argparse.ArgumentError(None, f"{flag} {clash}; give it once")
        setattr(options, self.dest, value)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # Abbreviations would stop working as soon as a later release added a flag.
        super().__init__(allow_abbrev=False, **options)
        # No flag but -h has a single dash, so -2e2 and the genotype -/- are values.
        self._negative_number_matcher = re.compile(r"-(?!-[A-Za-z])")
        for name in (None, "store"):
            self.register("action", name, _Once)

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Numba announces real compilations only, not loads from its cache."""

    given = False

    def on_start(self, _: Any) -> None:
        if not self.given:
            self.given = True
            _say("compiling the numerical kernels; this takes some seconds, and later runs skip it")

    def on_end(self, _: Any) -> None:
        pass


def main(arguments: Sequence[str] | None = None) -> int:
    # At exit, collecting the libraries' objects would take a fifth of a small run's time.
    atexit.register(gc.freeze)
    parser = _Parser(
        prog="behrens-fisher",
        description="Compare the means of multivariate normal groups whose covariances differ.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    compare.add_parser(commands)
    coverage.add_parser(commands)
    plan.add_parser(commands)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        options = _parse(parser, arguments)
        with warnings.catch_warnings(), event.install_listener("numba:compile", _CompileNotice()):
            warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
            options.run(options)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except (ValueError, OSError) as error:
        _say(f"error: {error}")
        return _BAD_INPUT
    except MemoryError:
        _say("error: out of memory; use fewer rows, columns or draws")
        return _BAD_INPUT
    except KeyboardInterrupt:
        _say("interrupted; a study with --checkpoint resumes when you run it again")
        return _INTERRUPTED
    return 0


def _parse(parser: _Parser, arguments: Sequence[str] | None) -> argparse.Namespace:
    """argparse takes only the first run of files, and leaves over those that follow a flag."""
    options, rest = parser.parse_known_args(arguments)
    if unknown := [word for word in rest if word.startswith("-") and word != "-"]:
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    options.files = [*options.files, *rest]
    return options


def _say(message: str) -> None:
    print(f"behrens-fisher: {printable(message)}", file=sys.stderr, flush=True)
