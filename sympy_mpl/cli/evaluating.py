"""Evaluating the command line's inputs to numbers, and formatting the results."""

import argparse
import json
import shlex
from collections.abc import Iterator
from itertools import compress
from typing import Any

import sympy
from sympy import Expr, Symbol, Tuple
from sympy.core.function import AppliedUndef

from ..evaluation.crosscheck import crosscheck
from ..evaluation.many import evalf_many
from ..evaluation.program import Program
from ..evaluation.undefined import listed, usual_definitions
from ..formats.grammar.parser import Parser
from ..formats.grammar.statements import DIGITS, StatementReader
from ..functions.base import Polylogarithm
from ..numeric.limits import MAX_DIGITS
from .messages import ReportProgress
from .options import DEFAULT_DIGITS
from .reading import read_inputs


def evaluate(options: argparse.Namespace, report: ReportProgress) -> tuple[list[str], str | None]:
    """Evaluate every input. Gives the lines to print, and the cause if the run counts as failed."""
    # The values that the texts assign to Digits.
    settings = []
    for name, value in options.at.items():
        if others := {symbol.name for symbol in value.free_symbols} & options.at.keys():
            raise ValueError(f"--at: the value of {name} cannot use {min(others)}")

    def entries(statements: StatementReader, parser: Parser) -> list[tuple[str, Expr]]:
        found: list[tuple[str, Expr]] = []
        for key, value, position, *_ in statements:
            if key != DIGITS:
                found += _leaves("" if key is None else str(key), value)
            elif not getattr(value, "is_Integer", False) or not 1 <= value <= MAX_DIGITS:
                raise parser.source.error(position, f"Digits must be from 1 to {MAX_DIGITS}")
            else:
                settings.append(int(value))
        return found

    named = [entry for part in read_inputs(options, report, entries) for entry in part]
    named = _evaluable(named, options)
    exprs = [expr for _, expr in named]
    digits = options.digits or max(settings, default=DEFAULT_DIGITS)
    count = f"{len(exprs)} expression{'s' * (len(exprs) > 1)}"
    report(lambda: f"evaluating {count}")
    rows = [_row(name, value, digits) for (name, _), value in zip(named, evalf_many(exprs, digits))]
    if options.check:
        report(lambda: f"checking {count}")
        _check(rows, exprs, digits)
    lines = [json.dumps(rows, indent=2)] if options.json else list(map(_line, rows))
    return lines, _failure(rows)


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


def _evaluable(
    named: list[tuple[str, Expr]], options: argparse.Namespace
) -> list[tuple[str, Expr]]:
    """The named expressions without unknown names.

    Any other is an error, or with --skip-errors a warning.
    """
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
    re, im = (sympy.sstr(part, full_prec=True) if is_finite else None for part in parts)
    text = sympy.sstr(value, full_prec=True)
    return {"name": name or None, "value": text, "re": re, "im": im, "digits": digits}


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
