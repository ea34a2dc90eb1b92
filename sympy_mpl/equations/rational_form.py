"""The rational matrices of df/dx as sums of constants times derivatives of logarithms."""

from collections.abc import Mapping
from functools import cache

import sympy
from sympy import Add, Expr, Poly, Symbol

from ..errors import UnsupportedError
from ..exact.zero import is_zero
from ..polys.roots import roots

Logarithms = dict[Expr, Expr]  # the coefficient of the logarithm of each letter


class _NotLogarithmic(ValueError):
    """A rational function is not the derivative of a sum of constants times logarithms."""


class PartialFractions:
    """Finds the letters of rational functions, and their constant coefficients.

    A polynomial is split into linear factors only where these have different coefficients.
    """

    def __init__(self, variables: tuple[Symbol, ...], eps: Symbol) -> None:
        self._variables, self._eps = variables, eps
        self._of_function = cache(self._logarithms)
        self._linear_factors: dict[Expr, list[Expr]] = {}

    def of_derivative(self, entry: Expr, x: Symbol) -> Logarithms:
        """The sum of c * log(letter), as {letter: c}, whose derivative in x is entry/eps."""
        total: Logarithms = {}
        try:  # term by term, few different functions are left to decompose
            for term in Add.make_args(entry):
                constant, function = term.as_independent(*self._variables, as_Add=False)
                if not (constant := constant / self._eps).is_number:
                    raise _NotLogarithmic
                for letter, c in self._of_function(function, x).items():
                    total[letter] = total.get(letter, 0) + constant * c
        except _NotLogarithmic:
            return self._of_function(sympy.cancel(entry / self._eps), x)
        return total

    def joined(self, derivatives: Mapping[Symbol, Logarithms]) -> Logarithms:
        """The sum of c * log(letter) whose derivative in each variable is that of the sum given for
        it.

        Call it once all entries have been read.
        """
        split = {x: self._split(logarithms) for x, logarithms in derivatives.items()}
        total = {letter: c for logarithms in split.values() for letter, c in logarithms.items()}
        for letter, c in total.items():
            for x in letter.free_symbols:
                if not is_zero(split.get(x, {}).get(letter, 0) - c):
                    raise ValueError(
                        f"the system is not integrable: the derivatives disagree on log({letter})"
                    )
        return total

    def _split(self, logarithms: Logarithms) -> Logarithms:
        total: Logarithms = {}
        for letter, c in logarithms.items():
            for factor in self._linear_factors.get(letter, [letter]):
                total[factor] = total.get(factor, 0) + c
        return total

    def _logarithms(self, function: Expr, x: Symbol) -> Logarithms:
        if function == 0:
            return {}
        if others := function.free_symbols.difference(self._variables):
            if self._eps in others:
                raise _NotLogarithmic(f"it is not {self._eps} times a function of the variables")
            raise _NotLogarithmic(f"{min(others, key=str)} is not a variable of `start`")
        if not function.is_rational_function(*self._variables):
            raise _NotLogarithmic("it is not rational in the variables")
        numerator, denominator = sympy.fraction(sympy.cancel(function, extension=True))
        if sympy.degree(numerator, x) >= sympy.degree(denominator, x):
            raise _NotLogarithmic(f"it does not fall off for large {x}")
        found: Logarithms = {}
        for factor, power in sympy.factor_list(denominator, *self._variables, extension=True)[1]:
            if factor.has(x) and power > 1:
                raise _NotLogarithmic(f"it has a multiple pole at {factor} = 0")
            if factor.has(x):
                found |= self._at_factor(numerator, denominator.diff(x), factor, x)
        return found

    def _at_factor(self, numerator: Expr, slope: Expr, factor: Expr, x: Symbol) -> Logarithms:
        """The residues, numerator/slope, at the zeros of an irreducible factor."""
        top, bottom = (sympy.rem(p, factor, x, extension=True) for p in (numerator, slope))
        if (residue := sympy.cancel(top / bottom, extension=True)).is_number:
            return {self._normal(factor): _tidy(residue)}
        varying = _NotLogarithmic(f"its residue at {factor} = 0 is not constant")
        others = tuple(y for y in self._variables if y != x and factor.has(y))
        if not others:
            residue = sympy.rem(top * sympy.invert(bottom, factor, x, extension=True), factor, x)
        try:
            zeros = roots(factor, x, others)
        except UnsupportedError:
            raise varying from None
        found = {}
        for zero in zeros:
            value = residue.xreplace({x: zero})
            if not (value := sympy.simplify(value) if others else value).is_number:
                raise varying
            found[self._normal(sympy.numer(sympy.together(x - zero)))] = _tidy(value)
        self._linear_factors[self._normal(factor)] = list(found)
        return found

    def _normal(self, polynomial: Expr) -> Expr:
        """A polynomial scaled to a standard form, so that its constant multiples give the same
        letter.
        """
        terms = Poly(polynomial, *self._variables, domain="EX").terms()
        powers = (sympy.Mul(*map(pow, self._variables, n)) for n, _ in terms)
        monic = Add(*(_tidy(c / terms[0][1]) * power for (_, c), power in zip(terms, powers)))
        return monic.as_content_primitive()[1]


def _tidy(number: Expr) -> Expr:
    return sympy.expand(number if number.has(sympy.CRootOf) else sympy.radsimp(number))
