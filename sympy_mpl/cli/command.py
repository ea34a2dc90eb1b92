"""The command line: evaluate or convert expressions."""

import argparse
import json
import os
import shlex
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import compress
from typing import Any, NoReturn

import sympy
from sympy import Expr, Symbol, Tuple
from sympy.core.function import AppliedUndef

from ..evaluation.crosscheck import crosscheck
from ..evaluation.many import evalf_many
from ..evaluation.program import Program
from ..evaluation.undefined import listed, usual_definitions
from ..formats.bindings import read_bindings, read_definitions
from ..formats.dialects import DIALECTS, FORTRAN
from ..formats.grammar.parser import Parser
from ..formats.grammar.statements import DIGITS, Statements
from ..formats.text import read_text
from ..formats.writer import export
from ..functions.base import Polylogarithm
from ..numeric.limits import MAX_DIGITS

_PROGRAM = "sympy-mpl"
_DEFAULT_DIGITS = 15
_QUIET_SECONDS = 1.0


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    try:
        options = _options(sys.argv[1:] if argv is None else argv)
        try:
            with _progress() as report:
                lines, failure = (_convert if options.to else _evaluate)(options, report)
        finally:
            for warning in options.warnings:
                print(f"{_PROGRAM}: warning: {warning}", file=sys.stderr)
        print("\n".join(lines), flush=True)
        return _fail(failure) if failure else 0
    except _UsageError as error:
        return _fail(f"{error} (see {_PROGRAM} --help)", status=2)
    except BrokenPipeError:
        # Otherwise Python complains again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt:
        return _fail("interrupted", status=130)
    except OSError as error:
        return _fail(f"{error.filename or 'input or output'}: {error.strerror}")
    except ValueError as error:
        return _fail(str(error))
    except Exception as error:
        return _fail(f"{type(error).__name__}: {error}")


def _fail(message: str, status: int = 1) -> int:
    print(f"{_PROGRAM}: error: {' '.join(message.split())}", file=sys.stderr)
    return status


class _UsageError(Exception):
    pass


class _ArgumentParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise _UsageError(message)


def _options(argv: Sequence[str]) -> argparse.Namespace:
    parser = _ArgumentParser(
        prog=_PROGRAM,
        description="Evaluate multiple polylogarithms, or convert them between the syntaxes of "
        "Python, GiNaC, Mathematica, Maple and FORM; Fortran is read too. Decimals are exact: "
        "8.7 is 87/10.",
        epilog=f'example: {_PROGRAM} "H({{2,-1,3}},87/10)" --digits 40',
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("expressions", nargs="*", metavar="EXPRESSION", help="without any, standard input is read")
    add("--file", action="append", default=[], metavar="PATH", help="read a file (-: stdin)")
    add("--digits", type=int, metavar="N", help=f"significant digits (default {_DEFAULT_DIGITS})")
    add("--at", action="append", default=[], metavar="NAME=VALUE", help="give a symbol a value")
    add(
        "--define",
        action="append",
        default=[],
        metavar="NAME=MEANING",
        help="say what a name means: z3=zeta(3), or H(*m)=H(m,x)",
    )
    add("--undefined", action="append", default=[], metavar="NAME", help="give a name no meaning")
    add("--skip-errors", action="store_true", help="leave out statements that cannot be read")
    add("--check", action="store_true", help="confirm each value by a second method")
    written = [name for name in DIALECTS if name != FORTRAN.name]
    add("--to", choices=[*written, "latex"], type=str.lower, help="convert instead of evaluating")
    add("--dialect", choices=list(DIALECTS), type=str.lower, help="of the input (default: detect)")
    add("--json", action="store_true", help="print a JSON array")
    # With a space in it, "-Li(2,x)" is not taken for an option.
    argv = [f"{a} " if a[:1] == "-" and a[1:2] != "-" and a not in ("-", "-h") else a for a in argv]
    options = parser.parse_intermixed_args(argv)
    if options.digits is not None and not 1 <= options.digits <= MAX_DIGITS:
        parser.error(f"--digits must be from 1 to {MAX_DIGITS}, not {options.digits}")
    if options.to and (options.check or options.digits):
        parser.error("--to converts without evaluating, so it takes neither --check nor --digits")
    if not options.expressions and not options.file:
        if sys.stdin is None or sys.stdin.isatty():
            parser.error("give an expression, a --file or standard input")
        options.file = ["-"]
    with _errors_in("--at"):
        options.at = read_bindings(options.at)
    options.undefined = [name for names in options.undefined for name in names.split(",")]
    options.warnings = []
    return options


@contextmanager
def _errors_in(place: str | None) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{place}: {error}" if place else str(error)) from None


Report = Callable[[Callable[[], str]], None]


@contextmanager
def _progress() -> Iterator[Report]:
    """On a terminal, keep a line up to date with what the function last reported says."""
    current, finished, start = [lambda: "starting"], threading.Event(), time.monotonic()

    def show() -> None:
        if finished.wait(_QUIET_SECONDS):
            return
        width = 0
        while not finished.is_set():
            line = f"{current[0]()} ({time.monotonic() - start:.0f} s)"
            line = line[: shutil.get_terminal_size().columns - 1]
            width = max(width, len(line))
            print("\r" + line.ljust(width), end="", file=sys.stderr, flush=True)
            finished.wait(0.2)
        print("\r" + " " * width + "\r", end="", file=sys.stderr, flush=True)

    thread = threading.Thread(target=show, daemon=True)
    if sys.stderr.isatty():
        thread.start()
    try:
        yield lambda status: current.__setitem__(0, status)
    finally:
        finished.set()
        if thread.is_alive():
            thread.join()


def _read(
    options: argparse.Namespace, report: Report, use: Callable[[Statements, Parser], Any]
) -> list[Any]:
    """What `use` makes of each expression and file."""
    parsers: list[Parser] = []
    with _errors_in("--define"):
        defined = read_definitions(options.define, options.at, lambda: parsers[0])
        for name in sorted(defined.keys() & {*options.undefined, *options.at}):
            raise ValueError(f"{name} is also given to --undefined or --at")

    def read(text: str, place: str | None) -> Any:
        parser = Parser(
            text, options.dialect, dict.fromkeys(options.undefined) | defined, exact=True
        )
        parsers[:] = [parser]
        report(lambda: f"reading, {parser.tokens.position / (len(parser.source.code) or 1):.0%}")
        for name, value in options.at.items():
            if parser.names.spelling(name) in parser.names.constants:
                raise ValueError(
                    f"--at cannot set {name}, a constant in {parser.dialect.title}; "
                    f"if it is none here, add --undefined {name}"
                )
            parser.scope.given[Symbol(parser.names.spelling(name))] = value
        statements = Statements(parser, options.skip_errors, writes_out=not options.to)
        result = use(statements, parser)
        options.warnings += [f"{place}: {x}" if place else x for x in statements.warnings()]
        return result

    results = []
    for number, text in enumerate(options.expressions, 1):
        place = f"expression {number}" if len(options.expressions) > 1 else None
        with _errors_in(place):
            results.append(read(text, place))
    for path in options.file:
        if path == "-":
            results.append(read(read_text(sys.stdin.buffer), None))
        else:
            with open(path, "rb") as file, _errors_in(path):
                results.append(read(read_text(file), path))
    return results


def _convert(options: argparse.Namespace, report: Report) -> tuple[list[str], None]:
    def convert(statements: Statements, parser: Parser) -> str:
        value = statements.contents()
        report(lambda: "converting")
        return sympy.latex(value) if options.to == "latex" else export(value, options.to)

    texts = _read(options, report, convert)
    if options.json:
        return [json.dumps([{"text": text} for text in texts], indent=2)], None
    return texts, None


def _evaluate(options: argparse.Namespace, report: Report) -> tuple[list[str], str | None]:
    """The lines to print, and why the run is a failure if it is."""
    settings = []
    for name, value in options.at.items():
        for other in sorted({symbol.name for symbol in value.free_symbols} & options.at.keys()):
            raise ValueError(f"--at: the value of {name} cannot use {other}")

    def entries(statements: Statements, parser: Parser) -> list[tuple[str, Expr]]:
        found: list[tuple[str, Expr]] = []
        for key, value, position, *_ in statements:
            if key != DIGITS:
                found += _leaves("" if key is None else str(key), value)
            elif not getattr(value, "is_Integer", False) or not 1 <= value <= MAX_DIGITS:
                raise parser.source.error(position, f"Digits must be from 1 to {MAX_DIGITS}")
            else:
                settings.append(int(value))
        return found

    named = [entry for part in _read(options, report, entries) for entry in part]
    named = _evaluable(named, options)
    exprs = [expr for _, expr in named]
    digits = options.digits or max(settings, default=_DEFAULT_DIGITS)
    count = f"{len(exprs)} expression{'s' * (len(exprs) > 1)}"
    report(lambda: f"evaluating {count}")
    rows = [_row(name, value, digits) for (name, _), value in zip(named, evalf_many(exprs, digits))]
    if options.check:
        report(lambda: f"checking {count}")
        finite = [(row, expr) for row, expr in zip(rows, exprs) if row["re"] is not None]
        # Without a polylogarithm, both methods would be one and the same computation.
        checked = [(row, expr) for row, expr in finite if expr.has(Polylogarithm, sympy.polylog)]
        for row, _ in finite:
            row["agreeing_digits"] = None
        for (row, _), check in zip(checked, crosscheck([expr for _, expr in checked], digits)):
            row["agreeing_digits"] = check.digits
    lines = [json.dumps(rows, indent=2)] if options.json else list(map(_line, rows))
    return lines, _failure(rows)


def _leaves(name: str, value: Any) -> Iterator[tuple[str, Expr]]:
    """Each expression in `value`, named by its keys and its places, counted from 1."""
    if isinstance(value, dict):
        for key, entry in value.items():
            yield from _leaves(f"{name}[{key}]" if name else str(key), entry)
    elif isinstance(value, list):
        is_labelled = name or not all(isinstance(entry, Expr) for entry in value)
        for place, entry in enumerate(value, 1):
            yield from _leaves(f"{name}[{place}]" if is_labelled else "", entry)
    else:
        yield name, value


def _evaluable(
    named: list[tuple[str, Expr]], options: argparse.Namespace
) -> list[tuple[str, Expr]]:
    """The entries whose names all have values. Without --skip-errors, another is an error."""
    if not named:
        raise ValueError("there is no expression")
    unbound = Program(expr for _, expr in named).unbound()
    if not unbound:
        return named
    cause = _about_undefined(list(Tuple(*unbound).atoms(Symbol, AppliedUndef)))
    has_value = [options.skip_errors and not expr.has(Symbol, AppliedUndef) for _, expr in named]
    if not any(has_value):
        raise ValueError(cause)
    labels = [name or f"expression {place}" for place, (name, _) in enumerate(named, 1)]
    lost = listed(label for label, keeps in zip(labels, has_value) if not keeps)
    options.warnings.append(f"skipped {lost}: {cause}")
    return list(compress(named, has_value))


def _about_undefined(unknown: list[Expr]) -> str:
    usual = usual_definitions(unknown)
    functions = sorted(atom.name for atom in unknown if not atom.is_Symbol)
    symbols = sorted(atom.name for atom in unknown if atom.is_Symbol)
    causes = [f"no value for {listed(symbols)}"] if symbols else []
    for name in [name for name in symbols if name not in usual][:1]:
        causes.append(f"give one with --at {shlex.quote(f'{name}=VALUE')}")
    if functions:
        causes += [f"unknown function {listed(functions)}"]
        causes += [f"say what it is with --define '{functions[0]}(x)=...'"]
    if usual:
        definitions = (f"--define '{name}={value}'" for name, value in usual.items())
        causes.append(f"for the usual meaning, add {' '.join(definitions)}")
    return "; ".join(causes)


def _row(name: str, value: Expr, digits: int) -> dict[str, Any]:
    parts = value.as_real_imag()
    is_finite = all(part.is_Number and part.is_finite for part in parts)
    re, im = (sympy.sstr(part, full_prec=True) if is_finite else None for part in parts)
    text = sympy.sstr(value, full_prec=True)
    return {"name": name or None, "value": text, "re": re, "im": im, "digits": digits}


def _line(row: dict[str, Any]) -> str:
    line = f"{row['name']} = {row['value']}" if row["name"] else row["value"]
    if row.get("agreeing_digits") is not None:
        line += f"  # two methods agree to {row['agreeing_digits']} digits"
    elif "agreeing_digits" in row:
        line += "  # not checked: it has no polylogarithm to evaluate"
    return line


def _failure(rows: list[dict[str, Any]]) -> str | None:
    for place, row in enumerate(rows, 1):
        which = row["name"] or (f"expression {place}" if len(rows) > 1 else "the expression")
        if row["re"] is None:
            return f"{which} diverges or has no numerical value"
        if row.get("agreeing_digits") is not None and row["agreeing_digits"] < row["digits"]:
            return f"the two methods agree on only {row['agreeing_digits']} digits of {which}"
    return None
