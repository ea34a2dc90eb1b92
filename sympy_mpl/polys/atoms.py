"""SymPy expressions as sparse polynomials in *atoms*: the parts that are not multiplied out."""

from collections.abc import Callable, Container
from fractions import Fraction
from math import inf

from sympy import Add, Expr, Function, I, Mul, NumberSymbol, Rational

from .dicts import Monomial
from .reader import Operations, never_cancels, read_tree
from .sparse import SparsePolynomial

# A longer power is no use to a search for short forms, and stays whole.
_LONGEST_POWER = 2000


def is_coefficient(expr: Expr) -> bool:
    """Whether this is a sum with symbols, or a power, that is free of functions and constants."""
    return (expr.is_Pow or (expr.is_Add and not expr.is_number)) and not _is_transcendental(expr)


def _is_transcendental(expr: Expr) -> bool:
    return isinstance(expr, (Function, NumberSymbol)) or (
        (expr.is_Add or expr.is_Mul or expr.is_Pow) and any(map(_is_transcendental, expr.args))
    )


class Atoms:
    """The table of the expressions that the variables of polynomials stand for.

    Variable k is ``exprs[k]``, and variable 0 is I. Nothing is known of relations between atoms,
    such as sqrt(2)**2 = 2; SymPy applies those when a polynomial is written.
    """

    def __init__(self) -> None:
        self.exprs: list[Expr] = []
        self._numbers: dict[Expr, int] = {}
        self.number(I)

    def number(self, expr: Expr) -> int:
        """The index of the variable that stands for this expression, which is added if it is new.

        An expression that `never_cancels` is always new.
        """
        if expr not in self._numbers or never_cancels(expr):
            self._numbers[expr] = len(self.exprs)
            self.exprs.append(expr)
        return self._numbers[expr]

    def is_transcendental(self, variable: int) -> bool:
        """Whether the atom holds a function, or a constant such as pi."""
        return _is_transcendental(self.exprs[variable])

    def variable(self, expr: Expr) -> SparsePolynomial:
        """The polynomial that is this one atom."""
        return SparsePolynomial.of(1, self.number(expr))

    def read(
        self,
        expr: Expr,
        leaf: Callable[[Expr], SparsePolynomial] | None = None,
        is_whole: Callable[[Expr], bool] = is_coefficient,
        longest_power: float = _LONGEST_POWER,
        operations: Operations = Operations(),  # noqa: B008
    ) -> SparsePolynomial:
        """The expression as a polynomial, by `read_tree`.

        Rationals are its coefficients. Any other leaf is an atom, unless `leaf` gives its value.
        """

        def value(node: Expr) -> SparsePolynomial:
            if node.is_Rational:
                return SparsePolynomial.over({(): node.p}, node.q)
            return (leaf or self.variable)(node)

        return read_tree(expr, value, is_whole, longest_power, operations)

    def write(self, polynomial: SparsePolynomial) -> Expr:
        return Add(*(self.term(*term) for term in polynomial.terms.items()))

    def term(self, monomial: Monomial, number: Fraction | int = 1) -> Expr:
        """number * monomial as an expression."""
        factors = [self.exprs[variable] for variable in monomial]
        if number != 1:
            factors.insert(0, Rational(number.numerator, number.denominator))
        return Mul(*factors)

    def coefficients(
        self, polynomial: SparsePolynomial, variables: Container[int]
    ) -> dict[Monomial, Expr]:
        """The coefficient of each monomial in these variables, as an expression that is not 0."""
        written = ((key, self.write(part)) for key, part in polynomial.grouped(variables).items())
        return {key: coefficient for key, coefficient in written if coefficient != 0}


def multiplied_out(expr: Expr, longest_power: float = inf) -> list[Expr]:
    """The terms of an expression. SymPy's `expand` would also rewrite denominators and arguments.

    With a `longest_power` of 1, powers of sums stay whole.
    """
    atoms, terms = Atoms(), []
    for term in Add.make_args(expr):
        if any(f.is_Add or (f.is_Pow and f.base.is_Add) for f in Mul.make_args(term)):
            polynomial = atoms.read(term, is_whole=lambda node: False, longest_power=longest_power)
            terms += [atoms.term(*pair) for pair in polynomial.terms.items()]
        else:
            terms.append(term)
    return terms
