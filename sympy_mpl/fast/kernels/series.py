"""The inner loops, each over the terms of one series, with a point in each lane.

A function is held as the sum of series[k, :, n] * v**n * log(v)**k / k!, where the middle axis has
the real and the imaginary part. `inverse` is 1 / (the letter, in terms of v). `reciprocals[n]` is
1/n, or 0 past a lane's own number of terms, so that no lane's value depends on its neighbours.
For the same reason the real loops round exactly as the complex ones do on real input.
"""

import numpy as np

from .compiling import inlined
from .lanes import (
    Lanes,
    absolute,
    add_product,
    load,
    spread,
    store,
    subtract_product,
    where_positive,
)

RE, IM = 0, 1


@inlined
def times(a_re: Lanes, a_im: Lanes, b_re: Lanes, b_im: Lanes) -> tuple[Lanes, Lanes]:
    """The parts of a complex product."""
    return subtract_product(a_re * b_re, a_im, b_im), add_product(a_im * b_re, a_re, b_im)


@inlined
def size_of(re: Lanes, im: Lanes) -> Lanes:
    """|re| + |im|, a cheap bound on the modulus."""
    return absolute(re) + absolute(im)


@inlined
def integrate_real(
    parent: np.ndarray, child: np.ndarray, degree: int, inverse: Lanes, reciprocals: np.ndarray
) -> None:
    """Put into `child` the integral of parent / (v - letter), without its constant; all is real."""
    for k in range(degree, -1, -1):
        quotient = spread(0.0)
        store(child, (k, RE, 0), 0.0)
        store(child, (k, IM, 0), 0.0)
        for n in range(1, len(reciprocals)):
            quotient = (quotient - load(parent, (k, RE, n - 1))) * inverse
            term = quotient
            if k < degree:
                term = term - load(child, (k + 1, RE, n))
            store(child, (k, RE, n), term * load(reciprocals, n))
            store(child, (k, IM, n), 0.0)


@inlined
def integrate_complex(
    parent: np.ndarray,
    child: np.ndarray,
    degree: int,
    inverse_re: Lanes,
    inverse_im: Lanes,
    reciprocals: np.ndarray,
) -> None:
    """As `integrate_real`, for complex series and letters."""
    for k in range(degree, -1, -1):
        re = im = spread(0.0)
        store(child, (k, RE, 0), 0.0)
        store(child, (k, IM, 0), 0.0)
        for n in range(1, len(reciprocals)):
            re, im = re - load(parent, (k, RE, n - 1)), im - load(parent, (k, IM, n - 1))
            re, im = times(re, im, inverse_re, inverse_im)
            term_re, term_im = re, im
            if k < degree:
                term_re = re - load(child, (k + 1, RE, n))
                term_im = im - load(child, (k + 1, IM, n))
            store(child, (k, RE, n), term_re * load(reciprocals, n))
            store(child, (k, IM, n), term_im * load(reciprocals, n))


@inlined
def integrate_at_centre(
    parent: np.ndarray, child: np.ndarray, degree: int, reciprocals: np.ndarray
) -> None:
    """Put into `child` the integral of parent / v, without its constant.

    It has one more power of the logarithm.
    """
    for plane in range(2):
        for k in range(degree + 1):
            store(child, (k + 1, plane, 0), load(parent, (k, plane, 0)))
        for n in range(1, len(reciprocals)):
            store(child, (degree + 1, plane, n), 0.0)
        for k in range(degree, -1, -1):
            for n in range(1, len(reciprocals)):
                term = load(parent, (k, plane, n)) - load(child, (k + 1, plane, n))
                store(child, (k, plane, n), term * load(reciprocals, n))


@inlined
def even_and_odd(series: np.ndarray, plane: int, terms: int) -> tuple[Lanes, Lanes]:
    """The sum of a power series' even coefficients, without the constant, and that of its odd ones.

    `plane` chooses the real or the imaginary part. The smallest terms are added first.
    """
    even = odd = spread(0.0)
    for n in range(terms, 0, -2):
        even = even + load(series, (0, plane, n))
        odd = odd + load(series, (0, plane, n - 1))
    return even, odd


@inlined
def fill_moments(
    moments: np.ndarray,
    weights: np.ndarray,
    terms: int,
    inverse_re: Lanes,
    inverse_im: Lanes,
    at_centre: Lanes,
) -> None:
    """Compute the moments: the integrals over the step of v**n / (v - letter).

    They follow from those of v**(n - 1) in `weights`. The same holds with a power of log(v) in
    both.
    """
    re = im = spread(0.0)
    for n in range(terms, -1, -1):
        store(moments, (RE, n), where_positive(at_centre, load(weights, n), re))
        store(moments, (IM, n), where_positive(at_centre, 0.0, im))
        re, im = times(re - load(weights, n), im, inverse_re, inverse_im)


@inlined
def dot(a: np.ndarray, b: np.ndarray, terms: int) -> Lanes:
    """The sum of a[n] b[n] for n up to `terms`, which is even."""
    even, odd = load(a, terms) * load(b, terms), spread(0.0)
    for n in range(terms - 2, -1, -2):
        odd = add_product(odd, load(a, n + 1), load(b, n + 1))
        even = add_product(even, load(a, n), load(b, n))
    return even + odd


@inlined
def dot_complex(a: np.ndarray, b: np.ndarray, terms: int) -> tuple[Lanes, Lanes]:
    """As `dot`, for a complex b."""
    even_re, even_im = load(a, terms) * load(b, (RE, terms)), load(a, terms) * load(b, (IM, terms))
    odd_re = odd_im = spread(0.0)
    for n in range(terms - 2, -1, -2):
        odd_re = add_product(odd_re, load(a, n + 1), load(b, (RE, n + 1)))
        odd_im = add_product(odd_im, load(a, n + 1), load(b, (IM, n + 1)))
        even_re = add_product(even_re, load(a, n), load(b, (RE, n)))
        even_im = add_product(even_im, load(a, n), load(b, (IM, n)))
    return even_re + odd_re, even_im + odd_im
