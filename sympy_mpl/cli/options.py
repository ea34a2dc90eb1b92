"""The options of the command line."""

import argparse
import sys
from collections.abc import Sequence
from typing import NoReturn

from ..formats.dialects import DIALECTS, FORTRAN
from ..numeric.limits import MAX_DIGITS
from .bindings import read_bindings
from .messages import PROGRAM, errors_in

# That of SymPy's evalf.
DEFAULT_DIGITS = 15


class UsageError(Exception):
    """The options are wrong or contradict one another."""


class _ArgumentParser(argparse.ArgumentParser):
    """An argument parser that raises UsageError where argparse would exit."""

    def error(self, message: str) -> NoReturn:
        raise UsageError(message)


def parse_options(argv: Sequence[str]) -> argparse.Namespace:
    """The checked options, with --at as a dict, and a list `warnings` for the run to fill."""
    parser = _ArgumentParser(
        prog=PROGRAM,
        description="Evaluate multiple polylogarithms, or convert them between the syntaxes of "
        "Python, GiNaC, Mathematica, Maple and FORM; Fortran is read too. Decimals are exact: "
        "8.7 is 87/10.",
        epilog=f'example: {PROGRAM} "H({{2,-1,3}},87/10)" --digits 40',
        allow_abbrev=False,
    )
    add = parser.add_argument
    without = "without any, standard input is read, or a terminal gets a prompt"
    add("expressions", nargs="*", metavar="EXPRESSION", help=without)
    add("--file", action="append", default=[], metavar="PATH", help="read a file (-: stdin)")
    add("--digits", type=int, metavar="N", help=f"significant digits (default {DEFAULT_DIGITS})")
    add("--at", action="append", default=[], metavar="NAME=VALUE", help="give a symbol a value")
    add(
        "--define",
        action="append",
        default=[],
        metavar="NAME=MEANING",
        help="say what a name means: z3=zeta(3), or H(*m)=H(m,x)",
    )
    add("--undefined", action="append", default=[], metavar="NAME", help="read a name as unknown")
    add("--skip-errors", action="store_true", help="leave out statements that cannot be read")
    add("--check", action="store_true", help="confirm each value by a second method")
    written = [name for name in DIALECTS if name != FORTRAN.name]
    add("--to", choices=[*written, "latex"], type=str.lower, help="convert instead of evaluating")
    add("--dialect", choices=list(DIALECTS), type=str.lower, help="of the input (default: detect)")
    add("--json", action="store_true", help="print a JSON array")
    add("--compile", action="store_true", help="compile all kernels now, and keep them on disk")
    # With a space in it, "-Li(2,x)" is not taken for an option.
    argv = [f"{a} " if a[:1] == "-" and a[1:2] != "-" and a not in ("-", "-h") else a for a in argv]
    options = parser.parse_intermixed_args(argv)
    if options.digits is not None and not 1 <= options.digits <= MAX_DIGITS:
        parser.error(f"--digits must be from 1 to {MAX_DIGITS}, not {options.digits}")
    if options.to and (options.check or options.digits):
        parser.error("--to converts without evaluating, so it takes neither --check nor --digits")
    if options.compile and len(argv) > 1:
        parser.error("--compile takes no other arguments")
    options.is_prompt = False
    if not (options.expressions or options.file or options.compile):
        options.is_prompt = sys.stdin is not None and sys.stdin.isatty()
        is_for_batches = options.to or options.json or options.check or options.skip_errors
        if sys.stdin is None or (options.is_prompt and is_for_batches):
            parser.error("give an expression, a --file or standard input")
        options.file = ["-"]
    with errors_in("--at"):
        options.at = read_bindings(options.at)
    options.undefined = [name for names in options.undefined for name in names.split(",")]
    options.warnings = []
    return options
