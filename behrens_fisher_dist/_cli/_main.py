"""The entry point, and Ctrl-C. The rest is imported only once that can be answered.

Ctrl-C raises KeyboardInterrupt as usual, so that a study saves its checkpoint. But Python cannot
raise it inside compiled code, and a library may swallow it or turn it into another error. So a
second thread hears the signal too, and ends the process if it is still there a moment later.
"""

import atexit
import gc
import io
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any, NoReturn

_INTERRUPTED = 130
_MESSAGE = "behrens-fisher: interrupted; a study with --checkpoint resumes when you run it again\n"
_SECONDS_TO_UNWIND = 0.7


def main(arguments: Sequence[str] | None = None) -> int:
    """Given `arguments`, it is a guest in another program, whose process it never ends."""
    # At exit, collecting the libraries' objects would take a fifth of a small run's time.
    atexit.register(gc.freeze)
    if arguments is None:
        gc.set_threshold(100_000)  # importing and compiling make many objects, and free few
    before_exit: list[Callable[[], object]] = []
    try:
        with _exit_on_ctrl_c(before_exit) if arguments is None and _in_charge() else nullcontext():
            from .._core import files, fresh_line
            from ._command import run

            before_exit += files.remove_temporary, lambda: os.write(2, fresh_line().encode())
            return run(arguments)
    except KeyboardInterrupt:
        sys.stderr.write(_MESSAGE)
        return _INTERRUPTED


def _in_charge() -> bool:
    usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    return usual and threading.current_thread() is threading.main_thread()


@contextmanager
def _exit_on_ctrl_c(before_exit: Sequence[Callable[[], object]]) -> Iterator[None]:
    pressed, leaving = threading.Event(), threading.Lock()
    reader, writer = socket.socketpair()

    def leave() -> NoReturn:
        """At once: an ordinary exit would wait for the threads that are still computing."""
        leaving.acquire()
        try:
            for step in before_exit:
                step()
            os.write(2, _MESSAGE.encode())
        finally:
            os._exit(_INTERRUPTED)

    def unwind(_: int, frame: Any) -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # a second press must not cut the saving short
        pressed.set()
        sys.stdout = sys.stderr = io.StringIO()  # for what libraries say of being interrupted
        # LLVM calls back into Python, and can crash if that call fails.
        if not frame.f_globals.get("__name__", "").startswith(("llvmlite", "numba")):
            raise KeyboardInterrupt

    def watch() -> None:
        with reader:
            while number := reader.recv(1):
                if number[0] == signal.SIGINT:
                    time.sleep(_SECONDS_TO_UNWIND)
                    leave()

    writer.setblocking(False)
    threading.Thread(target=watch, daemon=True).start()
    previous = signal.set_wakeup_fd(writer.fileno())
    signal.signal(signal.SIGINT, unwind)
    try:
        yield
    finally:
        if pressed.is_set():
            leave()
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.set_wakeup_fd(previous)
        writer.close()
