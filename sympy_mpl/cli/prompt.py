"""The interactive prompt: reading lines from a terminal, and surviving their errors."""

import argparse
import warnings
from contextlib import suppress
from importlib import import_module

from .messages import fail, warn
from .session import Quit, Session

_GREETING = "Multiple polylogarithms, in GiNaC's syntax. Type help for the commands, quit to leave."


def run_prompt(options: argparse.Namespace) -> int:
    """Answer lines until `quit` or the end of the input, and return the exit status."""
    session = Session(options)
    with suppress(ImportError):  # Windows has none, and its console edits lines itself
        import_module("readline")  # gives input() line editing and history
    print(_GREETING)
    while True:
        try:
            _answer(session, input("> "))
        except Quit:
            return 0
        except EOFError:
            print()
            return 0
        except KeyboardInterrupt:
            print("\ninterrupted")
        except OSError:  # the terminal is gone
            raise
        except ValueError as error:
            fail(str(error))
        except Exception as error:
            fail(f"{type(error).__name__}: {error}")


def _answer(session: Session, line: str) -> None:
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: warn(str(message))
        for output in session.run(line):
            print(output, flush=True)
