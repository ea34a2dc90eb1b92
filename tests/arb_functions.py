"""The elementary functions in Arb, with SymPy's branches, as an outside reference."""

import pytest

flint = pytest.importorskip("flint")
acb, arb = flint.acb, flint.arb


@pytest.fixture(autouse=True)
def arb_precision():
    before, flint.ctx.prec = flint.ctx.prec, 3000
    yield
    flint.ctx.prec = before


def _by_parts(function):
    return lambda z: acb(function(z.real), function(z.imag))


_AS_NAMED = "exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch sinc conjugate"
_INVERSES = "asin acos atan asinh acosh atanh"
_RECIPROCALS = "acsc asec acot acsch asech acoth"
FUNCTIONS = {name: getattr(acb, name) for name in f"{_AS_NAMED} {_INVERSES}".split()}
FUNCTIONS |= {
    name: lambda z, inverse=inverse: FUNCTIONS[inverse](1 / z)
    for name, inverse in zip(_RECIPROCALS.split(), _INVERSES.split(), strict=True)
}
FUNCTIONS |= {
    "re": lambda z: acb(z.real),
    "im": lambda z: acb(z.imag),
    "Abs": lambda z: acb(abs(z)),
    "arg": lambda z: acb(z.arg()),
    "sign": acb.sgn,
    "floor": _by_parts(arb.floor),
    "ceiling": _by_parts(arb.ceil),
    "frac": _by_parts(lambda x: x - x.floor()),
}
