"""The names of functions and constants in each dialect, and what they mean here."""

import itertools
import re
from collections.abc import Callable
from functools import partial
from math import prod
from typing import Any, NamedTuple

import sympy
from sympy import Expr, Tuple

from ..errors import TooLargeError
from ..exact.signs import is_positive
from ..functions.goncharov import G
from ..functions.harmonic import H
from ..functions.harmonic_sum import HarmonicSum
from ..functions.li import Li
from ..functions.nielsen import S
from ..functions.zeta import zeta
from .construct import analysis
from .construct.building import apply, is_as_written, multiply, power
from .construct.cost import is_cheap
from .construct.terms import add, product
from .limits import MAX_COMBINED_LETTERS

_ONE = sympy.S.One


class Signature(NamedTuple):
    """One way to call a function: the arguments that it takes, and what builds its value.

    In `usage`, ``x`` is an expression, ``[x]`` a list of them, ``[[x]]`` any list, and ``x...`` any
    number of expressions, ``[x]...`` of lists. `shapes` matches the same, written "x", "l" and "n"
    (nested).
    """

    usage: str
    shapes: re.Pattern[str]
    build: Callable[..., Any]


Functions = dict[str, list[Signature]]

# Functions of one expression that differ only in name: Python, GiNaC, Mathematica, Maple, FORM.
ELEMENTARY: dict[Any, tuple[str | None, ...]] = {
    sympy.log: ("log", "log", "Log", "ln", "ln_"),
    sympy.exp: ("exp", "exp", "Exp", "exp", "eexp_"),
    sympy.sin: ("sin", "sin", "Sin", "sin", "sin_"),
    sympy.cos: ("cos", "cos", "Cos", "cos", "cos_"),
    sympy.tan: ("tan", "tan", "Tan", "tan", "tan_"),
    sympy.cot: ("cot", None, "Cot", "cot", None),
    sympy.sec: ("sec", None, "Sec", "sec", None),
    sympy.csc: ("csc", None, "Csc", "csc", None),
    sympy.asin: ("asin", "asin", "ArcSin", "arcsin", "asin_"),
    sympy.acos: ("acos", "acos", "ArcCos", "arccos", "acos_"),
    sympy.atan: ("atan", "atan", "ArcTan", "arctan", "atan_"),
    # Maple's arccot is on another branch.
    sympy.acot: ("acot", None, "ArcCot", None, None),
    sympy.sinh: ("sinh", "sinh", "Sinh", "sinh", "sinh_"),
    sympy.cosh: ("cosh", "cosh", "Cosh", "cosh", "cosh_"),
    sympy.tanh: ("tanh", "tanh", "Tanh", "tanh", "tanh_"),
    sympy.coth: ("coth", None, "Coth", "coth", None),
    sympy.asinh: ("asinh", "asinh", "ArcSinh", "arcsinh", "asinh_"),
    sympy.acosh: ("acosh", "acosh", "ArcCosh", "arccosh", "acosh_"),
    sympy.atanh: ("atanh", "atanh", "ArcTanh", "arctanh", "atanh_"),
    sympy.acoth: ("acoth", None, "ArcCoth", "arccoth", None),
    sympy.Abs: ("Abs", "abs", "Abs", "abs", "abs_"),
    sympy.re: ("re", "real_part", "Re", "Re", None),
    sympy.im: ("im", "imag_part", "Im", "Im", None),
    sympy.conjugate: ("conjugate", "conjugate", "Conjugate", "conjugate", None),
    sympy.arg: ("arg", None, "Arg", "argument", None),
    sympy.sign: ("sign", None, "Sign", "signum", None),
    sympy.gamma: ("gamma", "tgamma", "Gamma", "GAMMA", "gamma_"),
    sympy.loggamma: ("loggamma", "lgamma", "LogGamma", "lnGAMMA", None),
    sympy.factorial: ("factorial", "factorial", "Factorial", "factorial", "fac_"),
    sympy.zeta: ("zeta", "zeta", "Zeta", "Zeta", "zeta"),
}
BINARY: dict[Any, tuple[str | None, ...]] = {
    sympy.polygamma: ("polygamma", "psi", "PolyGamma", "Psi", None),
    sympy.binomial: ("binomial", "binomial", "Binomial", "binomial", "binom_"),
    # Mathematica's ArcTan[x, y] has the other order.
    sympy.atan2: ("atan2", "atan2", None, "arctan", None),
}
# Functions that GiNaC and FORM lack. Their arguments are in SymPy's order everywhere.
HYPERGEOMETRIC: dict[Any, tuple[str | None, ...]] = {
    sympy.hyper: ("hyper", None, "HypergeometricPFQ", "hypergeom", None),
    sympy.appellf1: ("appellf1", None, "AppellF1", "AppellF1", None),
    sympy.RisingFactorial: ("RisingFactorial", None, "Pochhammer", "pochhammer", None),
    sympy.harmonic: ("harmonic", None, "HarmonicNumber", "harmonic", None),
}
# A call of one of these that fits no signature is the author's own function, and no error.
UNDEFINED_IF_UNFIT = {
    *(name for names in HYPERGEOMETRIC.values() for name in names if name),
    *("Hypergeometric2F1", "Sum", "Integral", "Integrate", "Normal", "wgplg", "ddilog"),
    "HarmonicSum",
}
# The HPL package's letters 1/(1 - x) + 1/(1 + x) and 1/(1 - x) - 1/(1 + x), as (index, sign).
COMBINED_LETTERS = {
    sympy.Symbol("plus"): ((1, 1), (-1, 1)),
    sympy.Symbol("minus"): ((1, 1), (-1, -1)),
}
CONSTANTS: dict[Expr, tuple[str | None, ...]] = {
    sympy.I: ("I", "I", "I", "I", "i_"),
    sympy.pi: ("pi", "Pi", "Pi", "Pi", "pi_"),
    sympy.E: ("E", None, "E", None, "ee_"),
    sympy.EulerGamma: ("EulerGamma", "Euler", "EulerGamma", "gamma", "em_"),
    sympy.Catalan: ("Catalan", "Catalan", "Catalan", "Catalan", None),
    sympy.GoldenRatio: ("GoldenRatio", None, "GoldenRatio", None, None),
    sympy.oo: ("oo", None, "Infinity", "infinity", None),
    sympy.zoo: ("zoo", None, "ComplexInfinity", None, None),
    sympy.nan: ("nan", None, "Indeterminate", "undefined", None),
}


def _signed_zeta(indices: Tuple) -> Expr:
    """A zeta value whose negative indices mark the sums that alternate."""
    signs = [-_ONE if m.is_Number and m.is_negative else _ONE for m in indices]
    return apply(zeta, Tuple(*(s * m for s, m in zip(signs, indices))), Tuple(*signs))


def hpl_from_above(indices: Tuple, x: Expr) -> Expr:
    """H at x + i0, as in the HPL package, hplog and CHAPLIN.

    It differs from our H only for x > 1.
    """
    form = H(indices, x, evaluate=False)._g_form() if x.is_number and is_cheap(x) else None
    if form is None or 1 not in form.letters or not is_positive(x - 1):
        return apply(H, indices, x)
    return form.factor * apply(G, Tuple(*form.letters), Tuple(*[-1] * len(form.letters)), x)


def _hpl(indices: Tuple, x: Expr) -> Expr:
    """The HPL package's function, in which ``plus`` and ``minus`` stand for two letters each."""
    combined = sum(index in COMBINED_LETTERS for index in indices)
    if not combined or is_as_written():
        return hpl_from_above(indices, x)
    if combined > MAX_COMBINED_LETTERS:
        raise TooLargeError(f"this is past the limit of {MAX_COMBINED_LETTERS} plus and minus")
    terms = []
    for word in itertools.product(*(COMBINED_LETTERS.get(m, [(m, 1)]) for m in indices)):
        letters, signs = zip(*word)
        terms.append(multiply([sympy.Integer(prod(signs)), hpl_from_above(Tuple(*letters), x)]))
    return add(terms)


def _binomial(n: Expr, k: Expr) -> Expr:
    """The binomial of GiNaC, Mathematica and Maple. At integers k <= n < 0, SymPy's is 0."""
    is_negative = n.is_Integer and k.is_Integer and k.p <= n.p < 0
    return apply(sympy.binomial, n, n - k if is_negative else k)


def is_order_of_derivative(n: Expr) -> bool:
    """Whether n is a non-negative integer or symbolic, so that all systems agree on polygamma(n,
    x).
    """
    return not n.is_number or bool(n.is_Integer and n.p >= 0)


def _polygamma(log_gamma: Callable[[Expr], Expr], n: Expr, x: Expr) -> Expr:
    """The polygamma function of a system in which the order -1 is `log_gamma`."""
    if n == -1:
        return log_gamma(x)
    if not is_order_of_derivative(n):
        raise ValueError("SymPy's polygamma is another function at this order; use -1, 0, 1, ...")
    return apply(sympy.polygamma, n, x)


def _real_dilogarithm(x: Expr) -> Expr:
    """CERNLIB's ``ddilog``, the real part of the dilogarithm."""
    return _li2(x) if x.is_Number and x <= 1 else part_of(sympy.re, _li2(x))


def _ambiguous_li(indices: Tuple, arguments: Tuple) -> Expr:
    """Mathematica's ``Li[{m}, {x}]``, which is refused unless both lists are palindromes."""
    if indices[::-1] != indices or arguments[::-1] != arguments:
        raise ValueError(
            "Mathematica packages disagree on the order of the lists in Li; write "
            "MultiplePolyLog, with the outermost sum first. PolyLogTools has it last: read that "
            'with names={"Li": lambda m, x: Li(m[::-1], x[::-1])}, or '
            "--define 'Li(m,x)=Li(reversed(m),reversed(x))'"
        )
    return apply(Li, indices, arguments)


def _li_of_one_variable(indices: Tuple, x: Expr) -> Expr:
    """The multiple polylogarithm ``Li(indices, [x, 1, ..., 1])``."""
    return apply(Li, indices, Tuple(x, *[_ONE] * (len(indices) - 1)))


def _with_list(function: Any, *args: Expr) -> Expr:
    """G or H from a flat call such as ``G[a, b, y]``, in which all but the last are letters."""
    return apply(function, Tuple(*args[:-1], sympify=False), args[-1])


def _harmonic_sum(indices: Tuple, N: Expr, *sign: Expr) -> Expr:
    """A harmonic sum, left unevaluated at a number, where its exact value can take any time."""
    if N.is_number:
        return HarmonicSum(indices, N, sign[0] if sign else None, evaluate=False)
    return apply(HarmonicSum, indices, N, *sign)


def _complex(x: Expr, y: Expr) -> Expr:
    return add([x, multiply([sympy.I, y])])


def part_of(part: Any, x: Expr, *kind: Expr) -> Expr:
    """The real or imaginary part of x, left unevaluated if x has symbols.

    `part` is SymPy's ``re`` or ``im``. Fortran's `kind` argument is ignored.
    """
    return apply(part, x) if x.is_number else part(x, evaluate=False)


def _chaplin(*args: Expr) -> Expr:
    """The library CHAPLIN's ``HPLn(indices..., x)``."""
    return hpl_from_above(Tuple(*args[:-1]), args[-1])


def _chaplin_part(part: Any, *args: Expr) -> Expr:
    """CHAPLIN's ``HPLnreal`` or ``HPLnim``, whose last two arguments are Re x and Im x."""
    return part_of(part, _chaplin(*args[:-2], _complex(*args[-2:])))


def _alternating_zeta(m: Expr, sign: Expr) -> Expr:
    """GiNaC's ``zeta(m, sign)``. A positive sign is refused, as it is likely meant as an index."""
    if sign.is_positive:
        raise ValueError(
            "GiNaC takes the second argument of zeta for a sign; "
            "a multiple zeta value is written zeta({m1, m2})"
        )
    return apply(zeta, Tuple(m), Tuple(sign))


def _quotient(numerator: Expr, denominator: Expr) -> Expr:
    return product([numerator, power(denominator, -_ONE)])


def _logarithm(x: Expr, base: Expr) -> Expr:
    return _quotient(apply(sympy.log, x), apply(sympy.log, base))


def _list(*entries: Expr) -> Tuple:
    return Tuple(*entries)


def _first_argument(value: Any, *ignored: Any) -> Any:
    return value


def _functions(column: int | None, calls: dict[str, Any]) -> Functions:
    """The signatures of one dialect's functions, by name.

    `column` selects its names in ELEMENTARY and BINARY. `calls` adds more: it maps "name usage" to
    a class or a function that builds the value.
    """
    common = {
        f"{names[column]} {usage}": function
        for usage, named in (("x", ELEMENTARY), ("x, y", BINARY))
        for function, names in named.items()
        if column is not None and names[column]
    }
    common |= {
        f"{name} {usage}": build
        for function, usage, build in _HYPERGEOMETRIC_CALLS
        if column is not None and (name := HYPERGEOMETRIC[function][column])
    }
    table: Functions = {}
    for call, build in (common | calls).items():
        name, usage = call.split(" ", 1)
        shapes = "".join(
            ("[ln]" if "[[" in part else "l" if "[" in part else "x") + "*" * ("..." in part)
            for part in usage.split(", ")
        )
        build = partial(apply, build) if isinstance(build, type) else build
        table.setdefault(name, []).append(Signature(usage, re.compile(shapes), build))
    return table


_HYPERGEOMETRIC_CALLS = [
    (sympy.hyper, "[a], [b], x", analysis.hypergeometric),
    (sympy.appellf1, "a, b1, b2, c, x, y", analysis.appell),
    (sympy.RisingFactorial, "a, n", partial(analysis.finite_series, sympy.RisingFactorial)),
    (sympy.harmonic, "n", partial(analysis.finite_series, sympy.harmonic)),
    (sympy.harmonic, "n, m", partial(analysis.finite_series, sympy.harmonic)),
]
_sqrt = partial(power, exponent=sympy.S.Half)
_digamma = partial(apply, sympy.polygamma, sympy.S.Zero)
_log10 = partial(_logarithm, base=sympy.Integer(10))
_li2, _li3 = (partial(apply, Li, sympy.Integer(n)) for n in (2, 3))
# The five functions with GiNaC's signatures, and a few more that Python, GiNaC and FORM share.
_GINAC_STYLE = {
    "Li n, x": Li,
    "Li [m], [x]": Li,
    "S n, p, x": S,
    "H [m], x": H,
    "H m, x": H,
    "G [a], y": G,
    "G [a], [d], y": G,
    "zeta [m]": zeta,
    "zeta [m], [s]": zeta,
    "HarmonicSum [m], N": _harmonic_sum,
    "HarmonicSum [m], N, sign": _harmonic_sum,
    "Zeta x": sympy.zeta,
    "sqrt x": _sqrt,
    "pow x, y": power,
}
# PARI/GP has no dialect of its own. Its text reads as Python, GiNaC or Maple.
PARI_CALLS = {"zetamult [m]": zeta, "polylogmult [m]": zeta, "polylogmult [m], [x]": Li}
PYTHON = _functions(
    0,
    _GINAC_STYLE
    | PARI_CALLS
    | {
        "Sum term, [n], [n]...": partial(analysis.over_ranges, sympy.Sum),
        "Integral f, [x], [x]...": partial(analysis.over_ranges, sympy.Integral),
        "S x": _first_argument,
        "Integer n": _first_argument,
        "Rational x": _first_argument,
        "Rational p, q": _quotient,
        "Matrix [[rows]]": _first_argument,
        "polylog n, x": sympy.polylog,
        "exp_polar x": sympy.exp_polar,
        "ln x": sympy.log,
        "log x, base": _logarithm,
        "abs x": sympy.Abs,
    },
)
GINAC = _functions(
    1,
    _GINAC_STYLE
    | PARI_CALLS
    | {
        "binomial x, y": _binomial,
        "psi x, y": partial(_polygamma, lambda x: apply(sympy.log, apply(sympy.gamma, x))),
        "Li2 x": _li2,
        "Li3 x": _li3,
        "zeta m, s": _alternating_zeta,
        "psi x": _digamma,
        "lst x...": _list,
        "evalf x": _first_argument,
        "evalf x, digits": _first_argument,
        "evalf [[x]]": _first_argument,
    },
)
MATHEMATICA = _functions(
    2,
    {
        "PolyLog n, x": Li,
        "PolyLog n, p, x": S,
        "GeneralizedPolyLog [a], y": G,
        "HarmonicPolyLog [m], x": H,
        "MultiplePolyLog [m], [x]": Li,
        "MultipleZeta [m]": zeta,
        "G [a], y": G,
        "G a..., y": partial(_with_list, G),
        "H [m], x": H,
        "H m..., x": partial(_with_list, H),
        "Li n, x": Li,
        "Li [m], [x]": _ambiguous_li,
        "Li [m], x": _li_of_one_variable,
        "HPL [m], x": _hpl,
        "Hlog y, [a]": lambda y, letters: apply(G, letters, y),
        "Binomial x, y": _binomial,
        "PolyGamma x, y": partial(_polygamma, partial(apply, sympy.loggamma)),
        "Hypergeometric2F1 a, b, c, x": lambda a, b, c, x: analysis.hypergeometric(
            Tuple(a, b), Tuple(c), x
        ),
        "Sum term, [n], [n]...": analysis.mathematica_sum,
        "Integrate f, [x], [x]...": analysis.mathematica_integral,
        "Integrate f, x, y...": analysis.mathematica_integral,
        "Normal [[x]]": _first_argument,
        "MZV [m]": _signed_zeta,
        "Sqrt x": _sqrt,
        "Log base, x": lambda base, x: _logarithm(x, base),
        "Log10 x": _log10,
        "ArcTan x, y": lambda x, y: apply(sympy.atan2, y, x),
        "PolyGamma x": _digamma,
        "Rational p, q": _quotient,
        "Complex x, y": _complex,
        "Plus x...": lambda *terms: add(terms),
        "Times x...": lambda *factors: product(factors),
        "Power x, y": power,
        "List x...": _list,
        "N x": _first_argument,
        "N x, digits": _first_argument,
        "N [[x]]": _first_argument,
        "N [[x]], digits": _first_argument,
    },
)
MAPLE = _functions(
    3,
    PARI_CALLS
    | {
        "binomial x, y": _binomial,
        "polylog n, x": Li,
        "dilog x": lambda x: _li2(add([_ONE, multiply([-_ONE, x])])),
        "GeneralizedPolylog [a], y": G,
        "MultiPolylog [m], [x]": Li,
        "MultiZeta m...": lambda *indices: apply(zeta, Tuple(*indices)),
        "MultiZeta [m]": zeta,
        "Hlog y, [a]": lambda y, letters: apply(G, letters, y),
        # HyperInt lists the innermost sum first.
        "Mpl [m], [x]": lambda m, x: apply(Li, m[::-1], x[::-1]),
        "zeta[] m...": lambda *indices: _signed_zeta(Tuple(*indices[::-1])),
        "sqrt x": _sqrt,
        "log x": sympy.log,
        "log x, base": _logarithm,
        "log10 x": _log10,
        "Psi x": _digamma,
        "Complex x, y": _complex,
        "Complex y": partial(_complex, sympy.S.Zero),
        "Matrix [[rows]]": _first_argument,
        "evalf x": _first_argument,
        "evalf x, digits": _first_argument,
    },
)
# FORM has no lists: by custom, R(...) stands for one.
FORM = _functions(
    4,
    {call: build for call, build in _GINAC_STYLE.items() if call not in ("S n, p, x", "H m, x")}
    | {
        "H m..., x": partial(_with_list, H),
        "G a..., y": partial(_with_list, G),
        "den x": partial(power, exponent=-_ONE),
        "sqrt_ x": _sqrt,
        "ln x": sympy.log,
        "log x": sympy.log,
        "li2_ x": _li2,
        "lin_ n, x": Li,
        "Li2 x": _li2,
        "Li3 x": _li3,
        "mzv_ m...": lambda *indices: apply(zeta, Tuple(*indices)),
        "euler_ m...": lambda *indices: _signed_zeta(Tuple(*indices)),
        "mzvhalf_ m, n...": lambda *indices: _li_of_one_variable(Tuple(*indices), sympy.S.Half),
        "exp_ x, y": power,
        # Not FORM's, but earlier releases wrote the exponential so.
        "exp_ x": sympy.exp,
    },
)
# In a text with PARI's functions these are PARI's too. Maple's dilog(x) is Li(2, 1 - x).
PARI = _functions(None, {"dilog x": _li2, "gamma x": sympy.gamma, "zeta x": sympy.zeta})
# The customary symbols of FORM programs, as docs/dialects.rst lists them.
FORM_CONSTANTS = {f"z{n}": sympy.zeta(n) for n in range(2, 13)} | {"ln2": sympy.log(2)}
# The known functions that are no intrinsics, and so may be declared external.
FORTRAN_LIBRARIES = {"wgplg", "ddilog", "li2", "li3", "zeta"} | {
    f"hpl{n}{part}" for n in range(1, 5) for part in ("", "real", "im")
}
# Each may have a prefix for the type of its argument, as in dlog and cdsqrt.
_INTRINSICS = {
    name: getattr(sympy, name)
    for name in ("log", "exp", "sin", "cos", "tan", "asin", "acos", "atan", "gamma")
    + ("sinh", "cosh", "tanh", "asinh", "acosh", "atanh")
} | {"sqrt": _sqrt, "abs": sympy.Abs, "log10": _log10, "conjg": sympy.conjugate}
FORTRAN = _functions(
    None,
    {f"{kind}{name} x": f for name, f in _INTRINSICS.items() for kind in ("", "d", "q")}
    | {
        f"{kind}{name} x": _INTRINSICS[name]
        for name in ("log", "exp", "sqrt", "abs", "sin", "cos")
        for kind in ("c", "cd", "z")
    }
    | {f"{name} x": partial(part_of, sympy.re) for name in ("real", "dble", "dreal")}
    | {f"{name} x": partial(part_of, sympy.im) for name in ("aimag", "dimag", "imag")}
    | {f"{name} x": _first_argument for name in ("float", "dfloat", "cmplx", "dcmplx")}
    | {f"{name} x, y": _complex for name in ("cmplx", "dcmplx", "complex")}
    # CHAPLIN goes up to weight 4.
    | {f"hpl{n} {'n, ' * n}x": _chaplin for n in range(1, 5)}
    | {
        f"hpl{n}{name} {'n, ' * n}re, im": partial(_chaplin_part, part)
        for n in range(1, 5)
        for name, part in (("real", sympy.re), ("im", sympy.im))
    }
    | {
        "real x, kind": partial(part_of, sympy.re),
        "cmplx x, y, kind": lambda x, y, kind: _complex(x, y),
        "alog x": sympy.log,
        "alog10 x": _log10,
        "atan2 y, x": sympy.atan2,
        "datan2 y, x": sympy.atan2,
        "wgplg n, p, x": S,
        "ddilog x": _real_dilogarithm,
        "li2 x": _li2,
        "li3 x": _li3,
        "zeta x": sympy.zeta,
    },
)
