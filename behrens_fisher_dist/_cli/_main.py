"""The entry point. It imports the rest only once it is ready for Ctrl-C."""

import atexit
import gc
import sys
from collections.abc import Sequence

_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    # At exit, collecting the libraries' objects would take a fifth of a small run's time.
    atexit.register(gc.freeze)
    try:
        from ._command import run

        return run(arguments)
    except KeyboardInterrupt:
        print(
            "behrens-fisher: interrupted; a study with --checkpoint resumes when you run it again",
            file=sys.stderr,
        )
        return _INTERRUPTED
