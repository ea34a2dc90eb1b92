"""The entry point of the command line, which evaluates or converts expressions."""

import argparse
import json
import os
import sys
import warnings
from collections.abc import Sequence

import sympy

from ..fast.ahead import compile_all_kernels
from ..formats.grammar.parser import Parser
from ..formats.grammar.statements import StatementReader
from ..formats.writer import export
from .evaluating import evaluate
from .messages import PROGRAM, ReportProgress, fail, progress_line, warn
from .options import UsageError, parse_options
from .reading import read_inputs

# By custom: 2 is argparse's, and 130 is the shells' 128 plus the number of SIGINT.
_USAGE_STATUS, _INTERRUPT_STATUS = 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    try:
        options = parse_options(sys.argv[1:] if argv is None else argv)
        if options.compile:
            return _compile()
        if options.is_prompt:
            from .prompt import run_prompt  # which loads the integrator and the simplifier

            return run_prompt(options)
        try:
            with progress_line() as report:
                lines, failure = (_convert if options.to else evaluate)(options, report)
        finally:
            for warning in options.warnings:
                warn(warning)
        print("\n".join(lines), flush=True)
        return fail(failure) if failure else 0
    except UsageError as error:
        return fail(f"{error} (see {PROGRAM} --help)", status=_USAGE_STATUS)
    except BrokenPipeError:
        # Otherwise Python complains again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt:
        return fail("interrupted", status=_INTERRUPT_STATUS)
    except OSError as error:
        return fail(f"{error.filename or 'input or output'}: {error.strerror}")
    except ValueError as error:
        return fail(str(error))
    except Exception as error:
        # A fault of ours or of a library: still one line, with its type.
        return fail(f"{type(error).__name__}: {error}")


def _compile() -> int:
    """Fill the cache of kernels, and return the exit status."""
    with warnings.catch_warnings():
        # Kernels that cannot be kept are of no use here.
        warnings.filterwarnings("error", "sympy_mpl cannot keep", RuntimeWarning)
        if not compile_all_kernels():
            return fail("Numba is missing or disabled; pip install 'sympy_mpl[fast]'")
    print("All kernels are compiled.")
    return 0


def _convert(options: argparse.Namespace, report: ReportProgress) -> tuple[list[str], None]:
    """The output lines with each input in the dialect of --to, and None in place of a failure
    message.
    """

    def convert(statements: StatementReader, parser: Parser) -> str:
        value = statements.contents()
        report(lambda: "converting")
        return sympy.latex(value) if options.to == "latex" else export(value, options.to)

    texts = read_inputs(options, report, convert)
    if options.json:
        return [json.dumps([{"text": text} for text in texts], indent=2)], None
    return texts, None
