"""Symbolic proofs that a number, or a part of it, is zero."""

import sympy
from sympy import Dummy, Expr, I, Rational
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.polys.polyerrors import BasePolynomialError

from .floats import HeldNumber
from .values import HeldArgument

_MAX_FACTORED = 10**20  # SymPy factors an integer up to this within a second
_MAX_WRITTEN_EXPONENT = 1 << 16  # a power with this exponent has some 10**5 digits
_MAX_CYCLOTOMIC_ORDER = 10_000  # the dense division takes about order**2 steps


def multiple_of_part(number: Expr, imaginary: bool) -> Expr:
    """An expression that is zero just where the real or imaginary part is."""
    number = _written_out(number)
    mirror = number.conjugate()
    if mirror.has(sympy.conjugate):
        return number.as_real_imag()[imaginary]
    return number - mirror if imaginary else number + mirror


def expands_to_zero(number: Expr) -> bool:
    """Whether multiplying out shows a number to be zero. This is quick."""
    numerator = _numerator(number)
    return bool(numerator == 0 or _vanishes_at_root_of_unity(numerator))


def simplifies_to_zero(number: Expr) -> bool:
    """Whether a minimal polynomial or ``simplify`` shows a number to be zero; may take seconds."""
    numerator = _numerator(number)
    if sympy.expand_complex(numerator).expand() == 0:
        return True
    # ``simplify`` would halve the angle of cosh(256) eight times over.
    if numerator.has(HyperbolicFunction) and _numerator(numerator.rewrite(sympy.exp)) == 0:
        return True
    try:
        x = Dummy("x")
        return bool(sympy.minimal_polynomial(numerator, x) == x)
    except (BasePolynomialError, NotImplementedError):
        pass
    forms = [numerator, numerator.rewrite(sympy.exp)]
    if all(max(abs(r.p), r.q) < _MAX_FACTORED for r in numerator.atoms(Rational)):
        forms.append(sympy.expand_log(numerator, factor=True))
    return any(sympy.simplify(form, doit=False) == 0 for form in dict.fromkeys(forms))


def _written_out(number: Expr) -> Expr:
    """The number without its `HeldNumber` wrappers, except on exponents too long to write out."""
    number = number.replace(HeldArgument, lambda argument: argument)
    held = {part: part.args[0] for part in number.atoms(HeldNumber)}
    number = number.xreplace({part: n for part, n in held.items() if _is_affordable(n)})
    return number if number.has(HeldNumber) else number.doit()


def _is_affordable(exponent: Expr) -> bool:
    return bool(exponent.is_Integer and abs(exponent) < _MAX_WRITTEN_EXPONENT)


def _numerator(number: Expr) -> Expr:
    return _written_out(number).as_numer_denom()[0].expand()


def _vanishes_at_root_of_unity(number: Expr) -> bool:
    """Whether a rational combination of roots of unity is a multiple of a cyclotomic polynomial."""
    turns: dict[Rational, Expr] = {}
    for term in sympy.Add.make_args(number.rewrite((sympy.sin, sympy.cos), sympy.exp).expand()):
        coefficient, rest = term.as_coeff_Mul(rational=True)
        angle = sympy.S.Zero
        for factor in sympy.Mul.make_args(rest):
            base, exponent = factor.as_base_exp()
            if base is sympy.E:
                angle += exponent / (2 * sympy.pi * I)
            elif base == -1:
                angle += exponent / 2
            elif factor != 1:
                return False
        if not angle.is_Rational:
            return False
        turns[angle % 1] = turns.get(angle % 1, 0) + coefficient
    order = sympy.ilcm(1, *(angle.q for angle in turns))
    if order > _MAX_CYCLOTOMIC_ORDER:
        return False
    x = Dummy("x")
    polynomial = sympy.Poly({(int(a * order),): c for a, c in turns.items()}, x, domain="QQ")
    return bool(polynomial.rem(sympy.cyclotomic_poly(order, x, polys=True)).is_zero)
