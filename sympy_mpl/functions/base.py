"""The base of the five functions, with every hook that SymPy calls.

The work behind a hook builds the five classes, so it is imported when the hook is first called.
No other file imports upwards.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from typing import Any

import sympy
from sympy import Abs, Basic, Dummy, Expr, Float, Function, Symbol, Tuple
from sympy.core.function import ArgumentIndexError
from sympy.core.logic import fuzzy_not, fuzzy_or
from sympy.core.parameters import global_parameters

from ..errors import UndecidableError
from ..exact.substitution import exact_substitutions
from .arguments import is_finite_number, known_weight
from .frames import (
    FORTRAN_ROUNDS_ARGUMENTS,
    is_asked_by_decomposition,
    is_asked_by_fortran_rounding,
    is_in_evalf_of_subs,
    is_in_gruntz,
    leading_term_searches,
    substitutions_of_evalf,
)
from .printers.layout import Layout
from .word_form import WordForm

# SymPy evaluates each factor of a product twice, the second time to a few more bits.
_SPARE_BITS = 12


class _Unrounded(Basic):
    """A wrapper whose ``evalf`` gives what it holds, unchanged."""

    def evalf(self, *args: Any, **options: Any) -> Basic:
        return self.args[0]


class Polylogarithm(Function):
    """Base of Li, S, H, G, zeta and HarmonicSum, whose arguments may be tuples."""

    is_commutative = True
    _decides_cuts_exactly = True  # so `exact` passes the arguments on as they are
    # The positions in `args` of the indices and signs, as opposed to the letters and arguments.
    _discrete: slice
    _symbol = ""  # in formulas, where it is not the name of the class

    def __new__(cls, *args: Any, evaluate: bool | None = None) -> Expr:
        args = cls._checked_arguments(*args)
        function = cls._unchecked(args)
        if not (global_parameters.evaluate if evaluate is None else evaluate):
            return function
        scalars = [x for x in function._scalars() if not x.is_Rational and not x.is_Symbol]
        if any(is_finite_number(x) is False for x in scalars):
            return function._at_infinity()
        if any(x.has(sympy.exp_polar, sympy.polar_lift) for x in scalars):
            return function._without_polar()
        floats = [number._prec for x in scalars for number in x.atoms(Float)]
        # Before eval, whose closed forms would round: -log(1 - 1e-30) is 0.
        if floats and function.is_number:
            value = function._eval_evalf(max(floats))
            if value is not None:
                return value
        value = cls.eval(*args)
        return function if value is None else value

    @classmethod
    def _unchecked(cls, args: tuple[Basic, ...]) -> "Polylogarithm":
        # Function.__new__ cannot hash lists, and builds a FiniteSet for each instance.
        function = Expr.__new__(cls, *args)
        function.nargs = _argument_counts(cls._nargs)
        return function

    def __getnewargs_ex__(self) -> tuple[tuple[Basic, ...], dict[str, bool]]:
        return self.args, {"evaluate": False}

    # The methods that each class provides

    @classmethod
    def _checked_arguments(cls, *args: Any) -> tuple[Basic, ...]:
        """The arguments as they are stored, or an error that names the bad one."""
        raise NotImplementedError

    def _g_form(self) -> WordForm | None:
        """This function as a G, or None while an index or a sign is symbolic."""
        raise NotImplementedError

    def _derivative(self, x: Symbol) -> Expr | None:
        """The derivative, given that no index or sign depends on x; None if it has no formula."""
        raise NotImplementedError

    def _layout(self) -> Layout:
        """The indices and arguments as the printers arrange them."""
        raise NotImplementedError

    def _at_infinity(self) -> Expr:
        """The value where an argument is infinite or nan."""
        return sympy.nan

    def _diverges(self) -> bool | None:
        """Whether the value at these arguments, all finite, is infinite."""
        from .assumptions import divergences

        form = self._g_form()
        return None if form is None else fuzzy_or(divergences(form))

    def _is_off_cut(self) -> bool | None:
        """True if the arguments are known to lie on no branch cut."""
        from .assumptions import is_off_cuts

        form = self._g_form()
        return form and is_off_cuts(form)

    def _value(self, prec: int, spare: int) -> Expr | None:
        """The numerical value to `prec` bits; None if an argument is not a number.

        It is computed with `spare` more bits, so that the cache serves a second, finer call.
        """
        from .numerical import value_of_word

        return value_of_word(self, prec, spare)

    def _without_polar(self) -> Expr:
        from .polar import is_on_principal_sheet, without_polar

        return without_polar(self) if is_on_principal_sheet(self) else self

    # The arguments

    if FORTRAN_ROUNDS_ARGUMENTS:

        @property
        def args(self) -> tuple[Basic, ...]:
            # A list has no evalf, and a rounded end point could take a letter off the path.
            if is_asked_by_fortran_rounding():
                return tuple(map(_Unrounded, self._args))
            return self._args

    def _scalars(self) -> Iterator[Expr]:
        """Every argument, with the lists flattened."""
        for argument in self.args:
            if isinstance(argument, Tuple):
                yield from argument.args
            else:
                yield argument

    def _discrete_arguments(self) -> tuple[Basic, ...]:
        return self.args[self._discrete]

    def _rough_weight(self) -> int:
        """An estimate of the weight, from which `exact` judges how deeply sums may cancel.

        It is too high where signs count as indices.
        """
        indices = known_weight(sympy.flatten(self._discrete_arguments()))
        return max(indices, len(self.args[0]) if isinstance(self.args[0], Tuple) else 0)

    def _with_points(self, change: Callable[[Expr], Expr], evaluate: bool | None = None) -> Expr:
        """This function with each letter and argument changed, and its indices and signs kept."""
        kept = range(len(self.args))[self._discrete]
        args = [
            x if j in kept else [*map(change, x)] if isinstance(x, Tuple) else change(x)
            for j, x in enumerate(self.args)
        ]
        return self.func(*args, evaluate=evaluate)

    @property
    def is_number(self) -> bool:
        return all(x.is_number for x in self._scalars())

    # evalf and subs

    def evalf(self, n: Any = 15, subs: Any = None, *options: Any, **named: Any) -> Expr:
        """The value to `n` digits in the real and in the imaginary part; see `sympy.N`."""
        from .numerical import evaluated

        return evaluated(self, n, subs, *options, **named)

    n = evalf

    def _eval_evalf(self, prec: int) -> Expr | None:
        return self._value(prec, _SPARE_BITS)

    def subs(self, *args: Any, **named: Any) -> Expr:
        """Substitute, as `sympy.Basic.subs` does."""
        # Inside a larger expression, SymPy's evalf calls this with rounded floats, which can move
        # a letter across the path.
        if (given := substitutions_of_evalf()) is not None:
            from .numerical import substituted

            with suppress(TypeError):  # what is no expression goes the ordinary way
                return substituted(self, exact_substitutions(given))
        # It takes the first argument, a list or an index, for the inner function.
        if is_asked_by_decomposition():
            raise NotImplementedError(f"SymPy cannot decompose {self}, or find its period")
        return Expr.subs(self, *args, **named)

    # Assumptions. SymPy asks in the course of all arithmetic, so the cheap tests come first.

    def _eval_is_finite(self) -> bool | None:
        with suppress(UndecidableError):
            if all(x.is_finite for x in self._scalars()):
                return fuzzy_not(self._diverges())
        return None

    def _eval_is_complex(self) -> bool | None:
        return self._eval_is_finite()

    def _eval_is_extended_real(self) -> bool | None:
        from .assumptions import has_real_value

        return has_real_value(self)

    def _eval_is_extended_positive_negative(self, positive: bool) -> bool | None:
        # SymPy would take a value for real if its imaginary part is too small to resolve.
        if not (self.is_number and self._eval_is_extended_real()):
            return None
        return Expr._eval_is_extended_positive_negative(self, positive)

    def _eval_conjugate(self) -> Expr | None:
        from .conjugation import conjugated

        return conjugated(self)

    def as_real_imag(self, deep: bool = True, **hints: Any) -> tuple[Expr, Expr] | None:
        """The real and the imaginary part; see `sympy.Expr.as_real_imag`."""
        from ..notation.classical_forms import parts_on_cut
        from .parts import expandable_parts

        if (parts := parts_on_cut(self)) is not None:
            return parts
        if self.is_number or self.is_extended_real:
            return Expr.as_real_imag(self, deep, **hints)
        return expandable_parts(self)

    def _eval_Abs(self) -> Expr | None:
        # SymPy's sqrt(f * conjugate(f)) is no simpler, and is not real to the last digit.
        if self.is_finite is False:
            return sympy.oo
        return None if self.is_extended_real else Abs(self, evaluate=False)

    # Derivatives

    def diff(self, *symbols: Any, **options: Any) -> Expr:
        """The derivative; see `sympy.diff`."""
        # SymPy's route asks whether the result is zero, which takes longer than finding it.
        if len(symbols) == 1 and isinstance(symbols[0], Symbol) and not options:
            if symbols[0] not in self.free_symbols:
                return sympy.S.Zero
            if (derivative := self._eval_derivative(symbols[0])) is not None:
                return derivative
        return Expr.diff(self, *symbols, **options)

    def _eval_derivative(self, x: Symbol) -> Expr | None:
        if not any(index.has(x) for index in self._discrete_arguments()):
            return self._derivative(x)
        from .order_derivative import derivative_for_evalf

        return derivative_for_evalf(self, x) if is_in_evalf_of_subs() else None

    def fdiff(self, argindex: int = 1) -> Expr:
        """The derivative in the last argument, if that is not a list."""
        if argindex != len(self.args) or isinstance(self.args[-1], Tuple):
            raise ArgumentIndexError(self, argindex)
        x = Dummy("x")
        return self.func(*self.args[:-1], x, evaluate=False).diff(x).subs(x, self.args[-1])

    # Series and limits

    def series(
        self,
        x: Any = None,
        x0: Any = 0,
        n: Any = 6,
        dir: str = "+",
        logx: Expr | None = None,
        cdir: Any = 0,
    ) -> Any:
        """The expansion about `x0` to order `n`; see `sympy.series`."""
        from ..series.expansion import series_about

        found = series_about(self, x, x0, n, dir) if logx is None and not cdir else None
        return Expr.series(self, x, x0, n, dir, logx, cdir) if found is None else found

    def taylor_term(self, n: Any, x: Any, *previous_terms: Any) -> Expr:
        """The term in ``x**n`` of the Taylor series at 0; see `sympy.Expr.taylor_term`."""
        from ..series.expansion import taylor_term

        found = taylor_term(self, sympy.sympify(n), sympy.sympify(x))
        return Expr.taylor_term(self, n, x) if found is None else found

    def _eval_nseries(self, x: Symbol, n: Any, logx: Expr | None, cdir: Any = 0) -> Expr:
        from ..series.expansion import series_at_zero

        return series_at_zero(self, x, n, logx, cdir)

    def _eval_as_leading_term(self, x: Symbol, logx: Expr | None, cdir: Any) -> Expr:
        from ..series.expansion import leading_term

        return leading_term(self, x, logx, cdir)

    def as_numer_denom(self) -> tuple[Expr, Expr]:
        """The function and 1; see `sympy.Expr.as_numer_denom`."""
        # For the leading term of sin(f - g), SymPy puts in 0 and cancels. This is the one call
        # on that way that it does not cache.
        if leading_term_searches():
            from ..series.sympy_limits.gruntz import check_sums

            check_sums()
        return self, sympy.S.One

    def _eval_is_meromorphic(self, x: Symbol, a: Expr) -> bool | None:
        return None

    def _eval_rewrite_as_tractable(self, *args: Any, **hints: Any) -> Expr | None:
        from ..series.sympy_limits.gruntz import tractable

        return tractable(self.func(*args, evaluate=False), hints.get("limitvar"))

    # Other forms

    def _eval_rewrite(self, rule: Any, args: tuple[Basic, ...], **hints: Any) -> Expr | None:
        from ..notation.notations import rewritten

        return rewritten(self.func(*args, evaluate=False), rule)

    def _eval_expand_func(self, **hints: Any) -> Expr:
        lowered = self._eval_rewrite(sympy.polylog, self.args)
        return self if lowered is None else lowered

    def _eval_simplify(self, **options: Any) -> Expr:
        from ..simplify.simplification import polylog_simplify

        # SymPy does not simplify the entries of a tuple.
        return polylog_simplify(self._with_points(lambda x: sympy.simplify(x, **options)))

    def normal(self) -> Expr:
        """The function as a logarithm or a classical Li, if it is one. ``simplify`` calls this."""
        from ..simplify.sympy_verbs import in_plainest_notation

        # Gruntz's algorithm asks too, after the constants have been given one spelling.
        return self if is_in_gruntz() else in_plainest_notation(self)

    def equals(self, other: Any, failing_expression: bool = False) -> Any:
        """Whether the two are equal for all values of their symbols; see `sympy.Expr.equals`."""
        from ..simplify.sympy_verbs import are_equal

        return are_equal(self, other, failing_expression)

    # Text

    def _sympystr(self, printer: Any) -> str:
        from .printers.printing import as_str

        return as_str(self, printer)

    def _sympyrepr(self, printer: Any) -> str:
        from .printers.printing import as_srepr

        return as_srepr(self, printer)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        from .printers.printing import as_latex

        return as_latex(self, printer, exp)

    def _pretty(self, printer: Any) -> Any:
        from .printers.printing import as_pretty

        return as_pretty(self, printer)

    def _mathml_content(self, printer: Any) -> Any:
        from .printers.mathml import as_content

        return as_content(self, printer)

    def _mathml_presentation(self, printer: Any) -> Any:
        from .printers.mathml import as_presentation

        return as_presentation(self, printer)

    # Code. Without these hooks, SymPy's printers would go by the class name, and print their own.

    def _numpycode(self, printer: Any) -> str:
        from .printers.codegen import in_doubles

        return in_doubles(self, printer, "array")

    def _pythoncode(self, printer: Any) -> str:
        from .printers.codegen import python_code

        return python_code(self, printer)

    _lambdacode = _cmathcode = _pythoncode

    def _mpmathcode(self, printer: Any) -> str:
        from .printers.codegen import as_written

        return as_written(self, printer, "mpmath")

    def _jaxcode(self, printer: Any) -> str:
        from .printers.codegen import jax_code

        return jax_code(self, printer)

    def _unsupported_code(self, printer: Any) -> str:
        from .printers.codegen import unsupported_code

        return unsupported_code(self, printer)

    _cupycode = _torchcode = _tensorflowcode = _numexprcode = _unsupported_code

    def _mcode(self, printer: Any) -> str:
        from .printers.languages import system_code

        return system_code(self, printer, "mathematica")

    def _maple(self, printer: Any) -> str:
        from .printers.languages import system_code

        return system_code(self, printer, "maple")

    def _octave(self, printer: Any) -> str:
        from .printers.languages import octave_code

        return octave_code(self, printer)

    def _ccode(self, printer: Any, **options: Any) -> str:
        from .printers.languages import users_code

        return users_code(self, printer)

    _cxxcode = _fcode = _glsl = _javascript = _julia = _rcode = _rust_code = _ccode


def in_zeta_basis(constant: Expr) -> Expr:
    """A polynomial in zeta values, multiplied out and reduced to the tabulated basis of them."""
    from ..constants import reduce_constants

    return reduce_constants(constant).expand()


@cache
def _argument_counts(counts: tuple[int, ...]) -> sympy.FiniteSet:
    return sympy.FiniteSet(*counts)
