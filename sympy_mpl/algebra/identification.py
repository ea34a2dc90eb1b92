"""Numbers as rational combinations of zeta values and their relatives at roots of unity."""

from collections.abc import Iterable, Sequence
from itertools import chain
from math import ceil, log10
from operator import index
from typing import Any

import sympy
from sympy import Add, Expr, Float, I, Mul
from sympy.core.evalf import pure_complex

from ..constants import reduce_constants
from ..constants.basis import (
    basis_products,
    generator_value,
    is_imaginary,
    written_value,
)
from ..constants.fitting import fit_to_basis
from ..constants.own_basis import OwnBasis
from ..constants.zeta_table import TABLE_WEIGHTS, GeneratorProduct
from ..errors import UndecidableError
from ..exact.integer_relations import to_fixed_point
from ..exact.values import extreme_bits
from ..inputs.public import public
from ..numeric import libmp
from ..numeric.limits import MAX_CLOSENESS_BITS

# The last two digits of a Float, and the one that SymPy keeps beyond them.
_DOUBTFUL_BITS = 10
# The digits needed beyond the search: 3 doubtful ones, and about 10 that confirm a fit.
_SPARE_DIGITS = 15
# An exact number gets these on top, which allow the small bases longer coefficients.
_EXTRA_DIGITS = 60
# The digits of each coefficient that a search among the user's constants must cover: the fewest
# for a Float, and those given to an exact number.
_FEWEST_OWN_DIGITS, _EXACT_OWN_DIGITS = 3, 12
# A search at a weight w below the top allows coefficients of (w + 2) times these.
_BITS_PER_WEIGHT = 6
# A part of the basis is searched on trial if it has no more constants than these.
_MAX_TRIAL_SIZE = 32

Products = tuple[GeneratorProduct, ...]


@public
def identify_constant(
    number: Any, weight: int | None = None, roots: int = 2, *, basis: Iterable[Any] | None = None
) -> Expr | None:
    """The rational combination of basis constants, of `weight` and below, that equals `number`.

    The basis is that of :func:`reduce_zeta`, or your own `basis`. The fit is found by
    python-flint's LLL, or else by the much slower ``mpmath.pslq``, and is confirmed on all the
    digits, of which the search never sees the last nine or more. It is evidence, not proof.

    Parameters
    ----------
    number : Float or Expr
        A real or complex number. A Float is taken to be right but for its last two digits; an
        exact expression is evaluated as far as needed.
    weight : int
        At most 12, 8, 5 and 4 for the four values of `roots`.
    roots : 1, 2, 4 or 6
        Multiple zeta values, alternating ones, or values at fourth or at sixth roots of unity.
        With 1 and 2, an imaginary part may also be ``pi`` times such a combination.
    basis : list of exact numbers, optional
        The constants to combine, with 1. Products are not formed: list them. With a `weight`, the
        usual constants are added. A constant that depends on the others is left out.

    Returns
    -------
    Expr or None
        None if nothing fits. With d digits and n basis constants, that rules out the combinations
        whose numerators and common denominator have less than about d/n digits.

    Raises
    ------
    UndecidableError
        If nothing fits and the digits are too few to tell. The message says how many are needed.

    Examples
    --------
    >>> from sympy import E, Float
    >>> from sympy_mpl import identify_constant
    >>> identify_constant(Float("0.5372131936080402009406232255949658266704"), 3)
    -pi**2*log(2)/12 + log(2)**3/6 + 7*zeta(3)/8
    >>> identify_constant(E, 3) is None
    True
    >>> from sympy import log, pi, sqrt
    >>> from sympy_mpl import Li
    >>> golden = (1 + sqrt(5))/2
    >>> identify_constant(Li(2, 1/golden), basis=[pi**2, log(golden)**2])
    -log(1/2 + sqrt(5)/2)**2 + pi**2/10
    """
    if weight is None and basis is None:
        raise TypeError("give a weight, or a basis of your own constants")
    _check_basis(0 if weight is None else weight, roots)
    weight, number = index(weight or 0), _as_number(number)
    if basis is not None:
        usual = [_real_value(p) for n in range(weight + 1) for p in basis_products(n, roots)]
        return _in_own_basis(number, OwnBasis([*usual, *_as_constants(basis)], len(usual)))
    size = sum(len(basis_products(n, roots)) for n in range(weight + 1))
    # The coefficients of zeta values grow by about two digits with each weight.
    needed = (size + 1) * max(3, 2 * weight - 4) + _SPARE_DIGITS
    floats = number.atoms(Float)
    if floats:
        digits = min(libmp.prec_to_dps(x._prec) for x in floats)
    else:
        reduced = reduce_constants(number, canonical=True)
        if _is_combination(reduced, weight, roots):
            return reduced
        digits = _digits_for_exact(number, needed)
    parts, bits = _fixed_point_parts(number, digits, exact=not floats)
    real = _identified(parts[0], bits, _searches(weight, roots, False))
    imaginary = (
        None if real is None else _identified(parts[1], bits, _searches(weight, roots, True))
    )
    if real is not None and imaginary is not None:
        return real + sympy.expand_mul(I * imaginary, deep=False)
    needed += _whole_digits(parts, bits)
    if floats and digits < needed:
        raise UndecidableError(
            f"too few digits: the {size} constants up to weight {weight} need {needed} digits, "
            f"and the number has {digits}"
        )
    return None


def _in_own_basis(number: Expr, basis: OwnBasis) -> Expr | None:
    floats = number.atoms(Float)
    each = _FEWEST_OWN_DIGITS if floats else _EXACT_OWN_DIGITS
    needed = (basis.unknowns + 1) * each + basis.lost_digits + _SPARE_DIGITS
    if floats:
        digits = min(libmp.prec_to_dps(x._prec) for x in floats)
    else:
        digits = _digits_for_exact(number, needed)
    parts, bits = _fixed_point_parts(number, digits, exact=not floats)
    fit = basis.fit((parts[0], parts[1]), bits)
    needed += _whole_digits(parts, bits)
    if fit is None and floats and digits < needed:
        raise UndecidableError(
            f"too few digits: the {len(basis.constants)} constants need {needed} digits, "
            f"and the number has {digits}"
        )
    return fit


def _digits_for_exact(number: Expr, needed: int) -> int:
    """The digits to which an exact number is evaluated. A term such as exp(-300) must show."""
    extreme = min(extreme_bits(number), MAX_CLOSENESS_BITS)
    return needed + _EXTRA_DIGITS + 2 * ceil(extreme * log10(2))


def _whole_digits(parts: list[int], bits: int) -> int:
    """The digits before the point, of parts in units of 2**-bits."""
    return max(0, int((max(map(abs, parts)).bit_length() - bits) * log10(2)))


def _as_constants(basis: Any) -> list[Expr]:
    if isinstance(basis, str) or not isinstance(basis, Iterable):
        raise TypeError(f"the basis must be a list of numbers, not {type(basis).__name__}")
    constants = [_as_number(constant) for constant in basis]
    for constant in constants:
        if constant.has(Float):
            raise ValueError(f"the constants of a basis must be exact, and {constant} is not")
    return constants


def _check_basis(weight: Any, roots: Any) -> None:
    if isinstance(roots, bool) or not hasattr(roots, "__index__") or roots not in TABLE_WEIGHTS:
        raise ValueError(f"roots must be 1, 2, 4 or 6, not {roots!r}")
    highest = TABLE_WEIGHTS[roots]
    if isinstance(weight, bool) or not hasattr(weight, "__index__") or not 0 <= weight <= highest:
        raise ValueError(
            f"the weight must be an integer from 0 to {highest} for roots={roots}, not {weight!r}"
        )


def _as_number(number: Any) -> Expr:
    try:
        expr = sympy.sympify(number, strict=True)
    except sympy.SympifyError:
        expr = None
    if not isinstance(expr, Expr):
        raise TypeError(f"expected a Float or a SymPy number, not {type(number).__name__}")
    if not expr.is_number:
        raise ValueError(f"{expr} is not a number")
    return expr


def _is_combination(expr: Expr, weight: int, roots: int) -> bool:
    """Whether the expression is already a rational combination of the basis constants."""
    constants = {_real_value(p) for n in range(weight + 1) for p in basis_products(n, roots)}
    terms = (term.as_coeff_Mul(rational=True)[1] for term in Add.make_args(expr))
    return all(term in constants or term / I in constants for term in terms)


def _real_value(product: GeneratorProduct) -> Expr:
    return Mul(*map(generator_value, product))


def _fixed_point_parts(number: Expr, digits: int, exact: bool) -> tuple[list[int], int]:
    """The real and the imaginary part in units of 2**-bits, and the bits that can be trusted."""
    value = number if pure_complex(number, or_real=True) and not exact else None
    if value is None:
        value = number.evalf(digits, maxn=2 * digits + 100)
    parts = pure_complex(value, or_real=True)
    if parts is None or not all(part.is_finite for part in parts):
        raise ValueError(f"{number} has no finite numerical value")
    # A Float's mantissa is (sign, integer, exponent, length of the integer).
    sizes = [(x._prec, x._mpf_[2] + x._mpf_[3]) for x in parts if x.is_Float and x]
    bits = min((prec - size for prec, size in sizes), default=libmp.dps_to_prec(digits))
    bits -= _DOUBTFUL_BITS
    return [to_fixed_point(part, bits) for part in parts], bits


def _searches(weight: int, roots: int, imaginary: bool) -> list[tuple[Products, int | None]]:
    """The subsets of the basis constants to try in a fit, smallest first, each with a precision in
    bits.

    The precision is None where there is no limit on it.

    Most constants have one weight, and are all real or all imaginary products of generators.
    """
    whole = [basis_products(n, roots) for n in range(weight + 1)]
    families: list[Sequence[Sequence[GeneratorProduct]]] = [whole]
    if roots > 2:
        families += [[[p for p in ps if is_imaginary(p) == i] for ps in whole] for i in (0, 1)]
    elif imaginary:
        families.append([[], *([("ipi", *p) for p in ps] for ps in whole[:-1])])
    searches: dict[Products, int | None] = {}
    for n in range(weight + 1):
        for family in families:
            for products in (tuple(family[n]), tuple(chain(*family[: n + 1]))):
                enough = (len(products) + 1) * _BITS_PER_WEIGHT * (n + 2)
                # A search of most of a large basis would cost nearly as much as that of all of it.
                if n == weight or len(products) <= _MAX_TRIAL_SIZE:
                    searches[products] = None if n == weight else enough
    return sorted(searches.items(), key=lambda search: len(search[0]))


def _identified(number: int, bits: int, searches: list[tuple[Products, int | None]]) -> Expr | None:
    """The first fit that one of the searches finds for a number in units of 2**-bits, or None."""
    for products, enough in searches:
        fit = fit_to_basis(number, products, bits, enough)
        if fit is not None:
            value = Add.make_args(written_value(fit))
            return Add(*(term / I if I in Mul.make_args(term) else term for term in value))
    return None
