"""The kernel for zeta values: two sweeps over the suffixes of a word, and their convolution.

Like the marching kernel, this source runs on Python's integers or compiled, with the same bits.
Term n of a series holds the n-th power of its point, so the value is the sum of the terms. No term
depends on a later one, so cutting a series short changes only that sum.

In each integration a term loses 1 to the division by n, and less than 2 / n to the floors of its
recurrence: less than 2 length + 8 in all. The recurrence multiplies the sum of the terms' errors by
at most 5/3, and n is at least the number of letters so far that are not 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from .marching_kernel import Row, Wide, total

# The rows of a job: a series and the next, and the values of both sweeps.
TERMS, NEXT_TERMS, SUFFIXES, PREFIXES, ROWS = range(5)


@dataclass(slots=True)
class Convolution:
    """The input and result of the kernel that computes the zeta value G(word, 1).

    The letters are -1, 0 and 1. If there is no -1, the result is right up to a sign.
    """

    bits: int
    is_alternating: bool
    suffix_length: int  # the terms of each sweep, past which the rest is below one last place
    prefix_length: int
    word: Sequence[int]
    rows: Sequence[Row]
    one: Wide
    value: Wide
    error: Wide


def convolve(job: Convolution) -> bool:
    """Compute a zeta value by Hoelder convolution, into the job's `value` and `error`.

    No number has more than `bits` + 7 bits.
    """
    errors = sweep(job, False, job.suffix_length) + sweep(job, True, job.prefix_length)
    suffixes, prefixes, weight = job.rows[SUFFIXES], job.rows[PREFIXES], len(job.word)
    value = 0
    for j in range(weight + 1):
        term = prefixes[j] * suffixes[weight - j] >> job.bits
        value += -term if job.is_alternating and j % 2 else term
    # Each factor is below 2, and each product loses one more place.
    job.value, job.error = value, 2 * errors + weight + 1
    return True


def sweep(job: Convolution, is_reflected: bool, length: int) -> Wide:
    """Compute one side of the Hoelder convolution: the G function of each suffix of the word.

    If `is_reflected`, the word is reversed and has the letters 1 - a. The values go to a row of the
    job, the shortest suffix first.

    The result is the sum of the values' errors.
    """
    terms, out = job.rows[TERMS], job.rows[NEXT_TERMS]
    values, word = job.rows[PREFIXES if is_reflected else SUFFIXES], job.word
    terms.clear()
    terms.append(job.one)
    for _ in range(length):
        terms.append(0)
    values.clear()
    values.append(job.one)
    error = errors = order = 0
    for j in range(len(word)):
        letter = 1 - word[j] if is_reflected else word[len(word) - 1 - j]
        order += letter != 0
        out.clear()
        out.append(0)
        if job.is_alternating:
            _at_one_half(terms, letter, out)
            error = error // order + 2 * length + 8
        else:
            _conformal(terms, letter, is_reflected, out)
            error = 5 * error // (3 * order) + 2 * length + 9
        terms, out = out, terms
        values.append(total(terms))
        errors += error + 1
    return errors


def _at_one_half(terms: Row, letter: int, out: Row) -> None:
    """Integrate a G function's series at t = 1/2 against dt / (t - letter), for -1, 0, 1 or 2.

    The recurrence is that of marching, with x = 1 / (2 letter) and so a gain of at most 1. No
    coefficient of t**n exceeds 1.
    """
    g = 0
    if letter == 0:
        for n in range(1, len(terms)):
            out.append(terms[n] // n)
    elif letter == 1:
        for n in range(1, len(terms)):
            g = g - terms[n - 1] >> 1
            out.append(g // n)
    elif letter == 2:
        for n in range(1, len(terms)):
            g = g - terms[n - 1] >> 2
            out.append(g // n)
    else:
        for n in range(1, len(terms)):
            g = terms[n - 1] - g >> 1
            out.append(g // n)


def _conformal(terms: Row, letter: int, is_ninth: bool, out: Row) -> None:
    """Integrate the series `terms` against dt/t or dt/(1 - t), for the letter 0 or 1, into `out`.

    The series is that of |G| in u, where t = 4u / (1 + u)**2, at u = 1/4 or, if `is_ninth`, 1/9.

    dt/t is (1 - u)/(1 + u) du/u, whose terms add up to at most 5/3, and dt/(1 - t) is
    4 du/(1 - u**2), with 16/15. Either multiplies the largest coefficient of u**n by at most 4.
    """
    g = h = 0
    if letter and is_ninth:
        for n in range(1, len(terms)):
            g, h = h, (36 * terms[n - 1] + g) // 81
            out.append(h // n)
    elif letter:
        for n in range(1, len(terms)):
            g, h = h, terms[n - 1] + (g >> 4)
            out.append(h // n)
    else:
        for n in range(1, len(terms)):
            p = terms[n]
            h = p - (g // 9 if is_ninth else g >> 2)
            g = h + p
            out.append(h // n)
