"""Parsing the command line, and turning every expected failure into one message."""

import argparse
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

_BAD_INPUT, _INTERRUPTED, _BROKEN_PIPE = 2, 130, 141


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # Abbreviations would stop working as soon as a later release added a flag.
        super().__init__(allow_abbrev=False, **options)
        self._negative_number_matcher = re.compile(r"-\.?\d")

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
    parser = _Parser(
        prog="behrens-fisher",
        description="Compare the means of two multivariate normal groups whose covariances differ.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    compare.add_parser(commands)
    coverage.add_parser(commands)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        options = parser.parse_args(arguments)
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


def _say(message: str) -> None:
    print(f"behrens-fisher: {printable(message)}", file=sys.stderr, flush=True)
