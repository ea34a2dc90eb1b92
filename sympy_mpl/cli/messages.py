"""What the command line writes to standard error: errors, warnings and a progress line."""

import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

PROGRAM = "sympy-mpl"
# A run that ends sooner shows no progress line, which would only flicker.
_QUIET_SECONDS = 1.0
# Often enough to look alive, and too seldom to slow the work.
_REFRESH_SECONDS = 0.2

# Takes a function that describes the present step. It is called anew for each refresh.
ReportProgress = Callable[[Callable[[], str]], None]


def fail(message: str, status: int = 1) -> int:
    """Print an error on one line, and return the exit status."""
    print(f"{PROGRAM}: error: {' '.join(message.split())}", file=sys.stderr)
    return status


def warn(message: str) -> None:
    print(f"{PROGRAM}: warning: {message}", file=sys.stderr)


@contextmanager
def errors_in(place: str | None) -> Iterator[None]:
    """Put the name of a file or an option before the message of any error about bad input."""
    try:
        yield
    except ValueError as error:
        if place is None:
            raise
        raise ValueError(f"{place}: {error}") from None


@contextmanager
def progress_line() -> Iterator[ReportProgress]:
    """On a terminal, show the step that was last reported and the time, and wipe it at the end."""
    finished, start = threading.Event(), time.monotonic()
    describe: Callable[[], str] = lambda: "starting"  # noqa: E731

    def report(step: Callable[[], str]) -> None:
        nonlocal describe
        describe = step

    def show() -> None:
        if finished.wait(_QUIET_SECONDS):
            return
        width = 0
        while not finished.is_set():
            line = f"{describe()} ({time.monotonic() - start:.0f} s)"
            line = line[: shutil.get_terminal_size().columns - 1]
            width = max(width, len(line))
            print("\r" + line.ljust(width), end="", file=sys.stderr, flush=True)
            finished.wait(_REFRESH_SECONDS)
        print("\r" + " " * width + "\r", end="", file=sys.stderr, flush=True)

    thread = threading.Thread(target=show, daemon=True)
    if sys.stderr.isatty():
        thread.start()
    try:
        yield report
    finally:
        finished.set()
        if thread.is_alive():
            thread.join()
