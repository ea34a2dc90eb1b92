"""Constants in their simplest form: polylogarithms and logarithms of algebraic numbers."""

from .expressions import eta_as_zeta, reduce_constants
from .logarithms import logarithm, prime_factors
from .real_parts import real_part
from .values import convergent_constant

__all__ = [
    "convergent_constant",
    "eta_as_zeta",
    "logarithm",
    "prime_factors",
    "real_part",
    "reduce_constants",
]
