"""Evaluating the command line's inputs to numbers, and formatting the results."""

import argparse
import json
import re
import shlex
from collections.abc import Iterator
from itertools import compress
from typing import Any, NamedTuple

import sympy
from sympy import Expr, Symbol, Tuple
from sympy.core.function import AppliedUndef

from ..evaluation.crosscheck import crosscheck
from ..evaluation.many import evalf_many
from ..evaluation.program import Program
from ..evaluation.undefined import listed, usual_definitions
from ..formats.dialects import MATHEMATICA
from ..formats.grammar.parser import Parser
from ..formats.grammar.statements import DIGITS, StatementReader
from ..functions.base import Polylogarithm
from ..numeric.limits import MAX_DIGITS
from .messages import ReportProgress
from .options import DEFAULT_DIGITS
from .reading import read_inputs
from .sums_and_integrals import worked_out

_SUM_OR_INTEGRAL = re.compile("Sum|Integra")


class _Entry(NamedTuple):
    """An expression to evaluate, with its name, and the digits that its text asks for."""

    name: str
    expr: Expr
    digits: int | None


def evaluate(options: argparse.Namespace, report: ReportProgress) -> tuple[list[str], str | None]:
    """Evaluate every input. Gives the lines to print, and the cause if the run counts as failed."""
    # The values that the texts assign to Digits.
    settings = []
    for name, value in options.at.items():
        if others := {symbol.name for symbol in value.free_symbols} & options.at.keys():
            raise ValueError(f"--at: the value of {name} cannot use {min(others)}")

    def warn(message: str) -> None:
        if message not in options.warnings:
            options.warnings.append(message)

    def entries(statements: StatementReader, parser: Parser) -> list[_Entry]:
        found: list[_Entry] = []
        for statement in statements:
            key, value, digits = statement.key, statement.value, statement.digits
            if key == DIGITS:
                digits = int(value) if getattr(value, "is_Integer", False) else 0
                settings.append(digits)
            else:
                leaves = _leaves("" if key is None else str(key), value)
                found += [_Entry(name, expr, digits) for name, expr in leaves]
            if digits is not None and not 1 <= digits <= MAX_DIGITS:
                cause = f"Digits must be from 1 to {MAX_DIGITS}"
                raise parser.source.error(statement.position, cause)
        # Searching the text spares a walk through every expression of a large file.
        if any(map(_SUM_OR_INTEGRAL.search, [parser.source.code, *options.define])):
            is_mathematica = parser.dialect is MATHEMATICA
            found = [x._replace(expr=worked_out(x.expr, is_mathematica)) for x in found]
        return found

    named = [entry for part in read_inputs(options, report, entries) for entry in part]
    named = _evaluable(named, options)
    default = max(settings, default=DEFAULT_DIGITS)
    # The places of the entries with each number of digits.
    groups: dict[int, list[int]] = {}
    for place, entry in enumerate(named):
        groups.setdefault(options.digits or entry.digits or default, []).append(place)
    rows: list[dict[str, Any]] = [{} for _ in named]
    count = f"{len(named)} expression{'s' * (len(named) > 1)}"
    for digits, places in groups.items():
        report(lambda: f"evaluating {count}")
        exprs = [named[place].expr for place in places]
        for place, value in zip(places, evalf_many(exprs, digits)):
            _refuse_unsettled(named[place].expr, value)
            rows[place] = _row(named[place].name, value, digits)
        if options.check:
            report(lambda: f"checking {count}")
            _check([rows[place] for place in places], exprs, digits)
    lines = [json.dumps(rows, indent=2)] if options.json else list(map(_line, rows))
    return lines, _failure(rows)


def _refuse_unsettled(expr: Expr, value: Expr) -> None:
    """Refuse a value such as ``0.e+3``, which is what SymPy makes of a divergent integral."""
    has_no_digit = any(x._prec == 1 and abs(x) >= 1 for x in value.atoms(sympy.Float))
    if has_no_digit and expr.has(sympy.Sum, sympy.Integral):
        raise ValueError("no digit of a sum or an integral could be found; it may diverge")


def _check(rows: list[dict[str, Any]], exprs: list[Expr], digits: int) -> None:
    """Add to each finite row the digits on which a second method agrees, or None without one."""
    finite = [(row, expr) for row, expr in zip(rows, exprs) if row["re"] is not None]
    # Without a polylogarithm, both methods would be one and the same computation.
    checked = [(row, expr) for row, expr in finite if expr.has(Polylogarithm, sympy.polylog)]
    for row, _ in finite:
        row["agreeing_digits"] = None
    for (row, _), check in zip(checked, crosscheck([expr for _, expr in checked], digits)):
        row["agreeing_digits"] = check.digits


def _leaves(name: str, value: Any) -> Iterator[tuple[str, Expr]]:
    """Each expression in nested lists and dicts, with a name such as ``f[2][x]``.

    Places in a list count from 1.
    """
    if isinstance(value, dict):
        for key, entry in value.items():
            yield from _leaves(f"{name}[{key}]" if name else str(key), entry)
    elif isinstance(value, list):
        is_labelled = name or not all(isinstance(entry, Expr) for entry in value)
        for place, entry in enumerate(value, 1):
            yield from _leaves(f"{name}[{place}]" if is_labelled else "", entry)
    else:
        yield name, value


def _evaluable(named: list[_Entry], options: argparse.Namespace) -> list[_Entry]:
    """The named expressions without unknown names.

    Any other is an error, or with --skip-errors a warning.
    """
    if not named:
        raise ValueError("there is no expression")
    unbound = Program(entry.expr for entry in named).unbound()
    if not unbound:
        return named
    cause = _about_undefined(list(Tuple(*unbound).atoms(Symbol, AppliedUndef)))
    has_value = [options.skip_errors and _is_bound(entry.expr) for entry in named]
    if not any(has_value):
        raise ValueError(cause)
    labels = [name or f"expression {place}" for place, (name, *_) in enumerate(named, 1)]
    lost = listed(label for label, keeps in zip(labels, has_value) if not keeps)
    options.warnings.append(f"skipped {lost}: {cause}")
    return list(compress(named, has_value))


def _is_bound(expr: Expr) -> bool:
    """Whether an expression has no unknown names. The variable of a sum is not unknown."""
    return not expr.free_symbols and not expr.has(AppliedUndef)


def _about_undefined(unknown: list[Expr]) -> str:
    """The message that lists unknown symbols and functions, and the options that define them."""
    usual = usual_definitions(unknown)
    functions = sorted(atom.name for atom in unknown if not atom.is_Symbol)
    symbols = sorted(atom.name for atom in unknown if atom.is_Symbol)
    causes = [f"no value for {listed(symbols)}"] if symbols else []
    if variables := [name for name in symbols if name not in usual]:
        causes.append(f"give one with --at {shlex.quote(f'{variables[0]}=VALUE')}")
    if functions:
        causes += [f"unknown function {listed(functions)}"]
        causes += [f"say what it is with --define '{functions[0]}(x)=...'"]
    if usual:
        definitions = (f"--define '{name}={value}'" for name, value in usual.items())
        causes.append(f"for the usual meaning, add {' '.join(definitions)}")
    return "; ".join(causes)


def _row(name: str, value: Expr, digits: int) -> dict[str, Any]:
    """One result, as the record that --json prints."""
    parts = value.as_real_imag()
    is_finite = all(part.is_Number and part.is_finite for part in parts)
    real, imaginary = (sympy.sstr(part, full_prec=True) if is_finite else None for part in parts)
    text = sympy.sstr(value, full_prec=True)
    return {"name": name or None, "value": text, "re": real, "im": imaginary, "digits": digits}


def _line(row: dict[str, Any]) -> str:
    """One result, as a line of plain output."""
    line = f"{row['name']} = {row['value']}" if row["name"] else row["value"]
    if row.get("agreeing_digits") is not None:
        line += f"  # two methods agree to {row['agreeing_digits']} digits"
    elif "agreeing_digits" in row:
        line += "  # not checked: it has no polylogarithm to evaluate"
    return line


def _failure(rows: list[dict[str, Any]]) -> str | None:
    """The message about the first result that is not finite or fails its check, or None."""
    for place, row in enumerate(rows, 1):
        which = row["name"] or (f"expression {place}" if len(rows) > 1 else "the expression")
        if row["re"] is None:
            return f"{which} diverges or has no numerical value"
        if row.get("agreeing_digits") is not None and row["agreeing_digits"] < row["digits"]:
            return f"the two methods agree on only {row['agreeing_digits']} digits of {which}"
    return None
