"""The harmonic sum S(indices; N), continued to complex N."""

from functools import lru_cache
from typing import Any

import sympy
from sympy import Add, Basic, Dummy, Expr, Order, PoleError, Rational, Symbol, Tuple, log
from sympy.core.function import ArgumentIndexError

from ..errors import TooLargeError
from ..exact.signs import sign_of_part
from ..exact.trees import canonical_sum
from ..exact.values import NotANumber, exact_value, nonzero_value
from ..exact.zero import is_zero
from ..numeric.harmonic_sums import harmonic_sum, has_pole
from ..words.harmonic_sums import MAX_SHIFT, Indices, exact_sum, sum_weight
from ..words.limits import check_weight
from . import sum_constants
from .arguments import as_indices, as_scalar, integers, is_finite_number, is_list, known_weight
from .base import Polylogarithm, in_zeta_basis
from .numeric_words import point_of
from .numerical import as_sympy
from .printers.layout import Layout

# N times the weight, which is about the number of bits in the exact value.
_LONGEST_EXACT = 50_000
_MAX_DEPTH = 100  # the work grows as its fourth power
SIGN_ADVICE = "sign=1 or sign=-1, for the continuation from even or from odd N"


class HarmonicSum(Polylogarithm):
    r"""The harmonic sum ``HarmonicSum(indices, N, sign=(-1)**N)``.

    .. math::
        S_{m_1, \dots, m_k}(N) = \sum_{i = 1}^N \frac{\operatorname{sign}(m_1)^i}{i^{|m_1|}}
        \, S_{m_2, \dots, m_k}(i)

    It is exact at integers, and continued analytically to complex `N`. Its poles lie at negative
    integers.

    Parameters
    ----------
    indices : int or list
        Integers other than 0.
    N : Expr
        The upper limit.
    sign : Expr
        What stands for ``(-1)**N``: 1 continues from even `N`, and -1 from odd `N`. A sum with a
        negative index needs it wherever `N` is no integer.

    Examples
    --------
    >>> from sympy import I, oo, symbols
    >>> from sympy_mpl import HarmonicSum
    >>> N = symbols("N")
    >>> HarmonicSum([-2, 1], 3), HarmonicSum([2, 1], oo), HarmonicSum(1, -1)
    (-179/216, 2*zeta(3), zoo)
    >>> HarmonicSum([-2, 1], (5 + 3*I)/2, sign=1).evalf(10)
    -0.6861342586 - 0.05399033926*I
    >>> HarmonicSum(2, N).series(N, oo, 3)
    1/(2*N**2) - 1/N + pi**2/6 + O(N**(-3), (N, oo))

    References
    ----------
    J. A. M. Vermaseren, *Harmonic sums, Mellin transforms and integrals*,
    Int. J. Mod. Phys. A 14 (1999) 2037, https://arxiv.org/abs/hep-ph/9806280
    """

    __module__ = "sympy_mpl"

    # The arguments are (indices, N), and then the sign unless it is (-1)**N or has no effect.
    nargs = (2, 3)
    _discrete = slice(0, 1)
    _symbol = "S"

    def __new__(cls, indices: Any, N: Any, sign: Any = None, evaluate: bool | None = None) -> Expr:
        return super().__new__(cls, indices, N, sign, evaluate=evaluate)

    @classmethod
    def _checked_arguments(cls, *args: Any) -> tuple[Basic, ...]:
        name = "HarmonicSum's indices"
        indices = as_indices(args[0] if is_list(args[0]) else [args[0]], name, None)
        if any(m.is_zero for m in indices):
            raise ValueError(f"{name} must not be 0, as one is in {list(indices)}")
        check_weight(known_weight(indices))
        if len(indices) > _MAX_DEPTH:
            raise TooLargeError(f"the depth, {len(indices)}, is past the limit of {_MAX_DEPTH}")
        N = as_scalar(args[1], "HarmonicSum's argument N")
        sign = None if args[2] is None else as_sign(args[2], N)
        if sign is None or all(m.is_positive for m in indices):
            return indices, N
        return indices, N, sign

    @property
    def indices(self) -> Tuple:
        """The indices, outermost first."""
        return self.args[0]

    @property
    def sign(self) -> Expr:
        """What stands for ``(-1)**N``."""
        return self.args[2] if len(self.args) == 3 else sympy.S.NegativeOne ** self.args[1]

    @classmethod
    def eval(cls, indices: Tuple, N: Expr, sign: Expr | None = None) -> Expr | None:
        word = integers(indices)
        if word is None:
            return None
        if not word:
            return sympy.S.One
        if not is_finite_number(N) or not (sign is None or sign.is_Integer):
            return None
        n = _as_integer(N)
        chosen = _chosen_sign(word, N, n, sign)
        return None if n is None else _at_integer(word, n, chosen)

    def _at_infinity(self) -> Expr:
        word = integers(self.indices)
        if word is None:
            return self
        if self.args[1] is not sympy.oo:
            return sympy.nan if word else sympy.S.One
        ones = next((j for j, m in enumerate(word) if m != 1), len(word))
        constant = in_zeta_basis(sum_constants.sum_constant(word[ones:]))
        return sign_of_part(constant, False) * sympy.oo if ones else constant

    def _value(self, prec: int, spare: int) -> Expr | None:
        word, N = integers(self.indices), self.args[1]
        if word is None or not self.is_number:
            return None
        if not is_finite_number(N):
            return self._at_infinity()._evalf(prec)
        try:
            n = _as_integer(N)
            sign = _chosen_sign(word, N, n, as_sign(self.args[2], N) if self.args[2:] else None)
            if word and (n is None or n > MAX_SHIFT):
                return as_sympy(harmonic_sum(word, point_of(N), sign, prec + 2), prec)
        except NotANumber:
            return None
        exact = _at_integer(word, n, sign) if word else sympy.S.One
        if exact is None:
            raise TooLargeError(f"{self} is finite, but N is past the limit of {-MAX_SHIFT}")
        if exact is sympy.zoo or exact == 0:
            return exact
        value = nonzero_value(exact, prec + 2)
        return sympy.Float(Rational(value.re, value.den), precision=prec)

    def _with_indices(self, word: Indices) -> Expr:
        """Another sum at the same N and sign."""
        return HarmonicSum(word, *self.args[1:])

    def _word_for(self, purpose: str) -> Indices:
        """The indices as ints, checked to allow a continuous N; `purpose` goes into the error."""
        word = integers(self.indices)
        if word is None:
            raise PoleError(f"{purpose} of {self} needs indices that are numbers")
        if len(self.args) == 2 and min(word, default=1) < 0:
            raise ValueError(f"{purpose} of {self} needs {SIGN_ADVICE}")
        return word

    # It is no iterated integral, so the rules for those pass it by.

    def _g_form(self) -> None:
        return None

    def _eval_rewrite(self, rule: Any, args: tuple[Basic, ...], **hints: Any) -> None:
        return None

    def _eval_simplify(self, **options: Any) -> Expr:
        return self._with_points(lambda x: sympy.simplify(x, **options))

    def normal(self) -> Expr:
        """The sum itself; see `sympy.Expr.normal`."""
        return self

    # Assumptions

    def _diverges(self) -> bool | None:
        N = self.args[1]
        if N.is_integer is False or (N + 1).is_positive:
            return False
        return None

    def _eval_is_extended_real(self) -> bool | None:
        N = self.args[1]
        has_real_sign = all(m.is_positive for m in self.indices) or self.sign.is_real
        return True if N.is_real and has_real_sign and self._diverges() is False else None

    def _eval_conjugate(self) -> Expr:
        return self._with_points(sympy.conjugate)

    def as_real_imag(self, deep: bool = True, **hints: Any) -> tuple[Expr, Expr] | None:
        """The real and the imaginary part; see `sympy.Expr.as_real_imag`."""
        if self.is_extended_real:
            return self, sympy.S.Zero
        return Expr.as_real_imag(self, deep, **hints)

    # Derivatives and series

    def _derivative(self, x: Symbol) -> Expr | None:
        word = integers(self.indices)
        if word is None or (min(word, default=1) < 0 and self.sign.has(x)):
            return None
        terms = sum_constants.derivative(word).items()
        slope = Add(*(in_zeta_basis(c) * self._with_indices(w) for w, c in terms))
        return slope * self.args[1].diff(x)

    def fdiff(self, argindex: int = 2) -> Expr:
        """The derivative in N."""
        if argindex != 2:
            raise ArgumentIndexError(self, argindex)
        x = Dummy("x")
        return HarmonicSum(self.indices, x, *self.args[2:]).diff(x).subs(x, self.args[1])

    def series(self, x: Any = None, x0: Any = 0, n: Any = 6, *options: Any, **named: Any) -> Any:
        """The expansion about `x0` to order `n`; see `sympy.series`."""
        word = integers(self.indices)
        if word is None or x0 is not sympy.oo or n is None or x != self.args[1]:
            return Expr.series(self, x, x0, n, *options, **named)
        # SymPy's own way could not keep a factor (-1)**N.
        terms, logs = self._at_large_argument(word, int(sympy.ceiling(n)))
        rest = Order(log(x) ** logs / x**n, (x, sympy.oo))
        number, others = terms.as_coeff_add()
        return canonical_sum(number, [*others, rest])

    def _at_large_argument(self, word: Indices, order: int) -> tuple[Expr, int]:
        """The large-N series before 1/N**order, and the top power of log(N) at that order."""
        N = self.args[1]
        terms = sum_constants.large_argument_terms(word, max(order, 0))
        kept = [
            term * self.sign ** int(is_alternating) * log(N) ** j / N**k
            for (is_alternating, j, k), c in terms.items()
            if k < order
            for term in Add.make_args(in_zeta_basis(c))
        ]
        return Add(*kept), max((j for _, j, k in terms if k == order), default=0)

    def _eval_nseries(self, x: Symbol, n: Any, logx: Expr | None, cdir: Any = 0) -> Expr:
        if not self.has(x):
            return self
        word, N = self._word_for("a series"), self.args[1]
        if any(sign.has(x) for sign in self.args[2:]):
            raise ValueError(f"a series of {self} needs {SIGN_ADVICE}")
        centre = N.limit(x, 0, "-" if cdir == -1 else "+")
        if centre.is_infinite and (centre is -sympy.oo or centre is sympy.zoo):
            raise PoleError(f"{self} has no series where N runs along its poles")
        step = 1 / N if centre.is_infinite else N - centre
        _, rate = step.leadterm(x)
        if not rate.is_positive:
            raise PoleError(f"the argument of {self} does not vary as a power of {x}")
        order = max(1, int(sympy.ceiling(n / rate)))
        if centre.is_infinite:
            terms, logs = self._at_large_argument(word, order)
            rest = x ** (order * rate) * (log(x) ** logs if logx is None else 1)
        else:
            terms, rest = self._about(word, centre, order), x ** (order * rate)
        parts = (term._eval_nseries(x, n, logx, cdir) for term in Add.make_args(terms))
        return Add(*parts).expand() + Order(rest if order * rate == n else x**n, x)

    def _about(self, word: Indices, centre: Expr, order: int) -> Expr:
        """The sum's Taylor or Laurent series about N = centre, without O((N - centre)**order)."""
        N = self.args[1]
        if centre.is_Integer and centre <= 0:
            own = self.args[2] if len(self.args) == 3 else sympy.S.One
            # A sum is linear in its sign.
            return Add(
                *(
                    (1 + sign * own) / 2 * term * (N - centre) ** k
                    for sign in ([own.p] if own.is_Integer else [1, -1])
                    for k, c in sum_constants.laurent_series(word, centre.p, sign, order).items()
                    for term in Add.make_args(in_zeta_basis(c))
                )
            )
        t = Dummy("t")
        slope, terms = HarmonicSum(word, t, *self.args[2:]), []
        for k in range(order):
            terms.append(slope.subs(t, centre).expand() * (N - centre) ** k)
            slope = slope.diff(t) / (k + 1) if k + 1 < order else slope
        return Add(*terms)

    def _eval_as_leading_term(self, x: Symbol, logx: Expr | None, cdir: Any) -> Expr:
        for n in range(1, known_weight(self.indices) + 3):
            terms = self._eval_nseries(x, n, logx, cdir).removeO()
            if terms != 0:
                return terms.as_leading_term(x, logx=logx, cdir=cdir)
        raise PoleError(f"no leading term of {self} was found")

    def _eval_rewrite_as_tractable(self, *args: Any, **hints: Any) -> None:
        return None

    # Text and code

    def _layout(self) -> Layout:
        return Layout(self.indices.args, tuple((x,) for x in self.args[1:]))


def as_sign(value: Any, N: Expr) -> Expr | None:
    """The sign that stands for (-1)**N: 1, -1 or symbolic; None if it is (-1)**N itself."""
    sign = as_scalar(value, "the sign")
    if sign.is_number and (whole := exact_value(sign)) in ((1, 0, 1), (-1, 0, 1)):
        return sympy.Integer(whole.re)
    if sign.is_number:
        raise ValueError(f"give {SIGN_ADVICE}, not sign={value}")
    return None if sign == sympy.S.NegativeOne**N else sign


def _as_integer(N: Expr) -> int | None:
    """A finite number as an int, if it is one; this is decided exactly."""
    value = exact_value(N)
    if value is not None:
        return value.re if value.den == 1 and not value.im else None
    if is_zero(N):
        return 0
    value = nonzero_value(N, 64)
    value = nonzero_value(N, 64 + max(0, value.size()))
    nearest = (2 * value.re + value.den) // (2 * value.den)
    is_close = (abs(value.re - nearest * value.den) + abs(value.im)) << 32 < value.den
    return nearest if is_close and is_zero(N - nearest) else None


def _chosen_sign(word: Indices, N: Expr, n: int | None, sign: Expr | None) -> int:
    """1 or -1: the sign that is given, or else (-1)**N. `n` is N if that is an integer."""
    if sign is not None:
        return int(sign)
    if n is None and min(word, default=1) < 0:
        raise ValueError(
            f"HarmonicSum({list(word)}, {N}) has a negative index, and N is no integer: "
            f"give {SIGN_ADVICE}"
        )
    return -1 if n and n % 2 else 1


@lru_cache(maxsize=1 << 12)
def _at_integer(word: Indices, n: int, sign: int) -> Expr | None:
    """The exact value at an integer; None if it would be too long."""
    if n < 0:
        if has_pole(word, n, sign):
            return sympy.zoo
        if n < -MAX_SHIFT:
            return None
        return in_zeta_basis(sum_constants.laurent_series(word, n, sign, 1).get(0, sympy.S.Zero))
    if n > MAX_SHIFT and n * sum_weight(word) > _LONGEST_EXACT:
        return None
    if sign == (-1 if n % 2 else 1) or min(word) > 0:
        return Rational(exact_sum(word, n))
    terms = sum_constants.with_other_sign(word).items()
    return in_zeta_basis(Add(*(c * Rational(exact_sum(prefix, n)) for prefix, c in terms)))
