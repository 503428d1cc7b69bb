"""Running a sub-command, and turning every expected failure into one message."""

import argparse
import importlib
import io
import os
import sys
import warnings
from collections.abc import Sequence

from .._core import CannotRun, jit, printable
from ._parser import parse

_BAD_INPUT, _BROKEN_PIPE = 2, 141
_COMPILING = "compiling the numerical kernels; this takes some seconds, and later runs skip it"


def run(arguments: Sequence[str] | None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        _run(parse(arguments))
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except (ValueError, OSError, CannotRun) as error:
        _say(f"error: {error}")
        return _BAD_INPUT
    except MemoryError:
        _say("error: out of memory; use fewer rows, columns or draws")
        return _BAD_INPUT
    return 0


def _run(options: argparse.Namespace) -> None:
    command = importlib.import_module(f"._{options.command}", __package__)
    with warnings.catch_warnings(), jit.on_first_compile(lambda: _say(_COMPILING)):
        warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
        command.run(options)


def _say(message: str) -> None:
    print(f"behrens-fisher: {printable(message)}", file=sys.stderr, flush=True)
