"""The marching kernel: integrate a trie of suffixes over the steps of a path, with error bounds.

This one source runs on Python's integers and lists, and compiled on integers of a fixed width
(``fast/wide``). Every operation is exact or a floor, so both give the same bits. The compiler
takes its types from the annotations. Exact geometry stays outside: a `Form` tells each step's kind
and side.

On a step a function is the sum of log(v)**k / k! times series k, in fixed point. To prepend a
letter is to solve f' = p / (v - 1/x). Then v f' has the terms g[n] = x (g[n - 1] - p[n - 1]), or
g = p if the letter is the centre, and f has the terms (g[n] - term n of series k + 1) / n.

The *norm* of an expansion adds 2**k times the moduli of all terms of series k. Errors are in last
places. With |x| <= r <= 5/8:

1. The step from p to g multiplies by the series -x v / (1 - x v), so it multiplies the norm by at
   most the *gain* r / (1 - r) <= 5/3.
2. x is off by less than 2 / 2**places: sqrt(2) for its floors, and the rest for the stand-in of an
   irrational letter. That changes this series by at most 2 / (1 - r)**2 < 16 times 2**-places,
   and so g by `norm >> places - 4`.
3. The step from g to f divides term n of series k by n, and passes it on to the series below, of
   weights 2**k + ... + 1 < 2 * 2**k. A constant term moves up one series. So the norm is at most
   doubled, and not even that without logarithms. It is also divided by the least n.
4. In a real row of m terms, each g is off by 1 / (1 - r) <= 8/3 from its floors. Each term loses 1
   to the division and 2 if it is trimmed: 3 (m - 1) + 8/3 (1 + 1/2 + ... + 1/(m - 1)) in all. The
   terms left out are geometric, and add up to at most 5/3 (|g| + 8/3) / m for the last g. The sum
   is below 4 m + 9 + 2 |g| / m. A complex x makes each loss sqrt(2) times as large, and has two
   rows to pay for that. By 3, the losses of series k count at most 2 * 2**k times.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

Wide: TypeAlias = int  # a fixed-point number; compiled, it has the kernel's width
Row: TypeAlias = list[int]  # of wide numbers
BinaryPoint: TypeAlias = int  # compiled, factors are aligned so that this is a constant
Divisor: TypeAlias = int | None  # compiled, it is None

# The kinds of a step: how it lies to its centre.
REGULAR = 0  # both sides of a centre that is no letter
DEPART = 1  # away from a letter
ARRIVE = 2  # up to a letter
CROSS = 3  # both sides of a letter that carries one sign

LARGEST_RATIO = 5 / 8
GAIN_BITS = 17  # a gain is an integer of at most this many bits
# The first expansions of a job: the function 1, and room for two copies.
EMPTY_WORD, RESCALED, PADDED, FIRST_SLOT = range(4)


class Form(NamedTuple):
    """The form dt / (t - a) of a letter a, on one step of the path with the local variable v.

    There it is dv / (v - 1/x), or dv / v if a is the step's centre.

    x is (re + i im) / 2**point, or over the `divisor` if there is one.
    """

    kind: int  # of the step
    side: int  # on which the step passes its centre, as far as this letter tells; or 0
    is_centre: bool
    is_at_origin: bool
    places: int  # of x; fact 2
    gain: int  # over 2**gain_shift, at least r / (1 - r)
    gain_shift: int
    decay: float  # about -log2 |x|; it guides the lengths of series, and enters no bound
    re: Wide
    im: Wide
    point: BinaryPoint
    divisor: Divisor


@dataclass(slots=True)
class Suffix:
    """The G function of one suffix of a word, with its value at the point reached on the path.

    At a centre that is a letter, the value is the constant term of the expansion that leaves it.
    """

    inner: int  # the slot of the suffix that is one letter shorter
    slot: int  # where its expansion is written
    letter: int  # where its letter's forms begin
    order: int  # to which it vanishes at the origin
    finer: int  # how many more binary places it has than the inner suffix
    is_imaginary: bool  # whether only that part is wanted, and no suffix is built on this one
    is_real: bool
    re: Wide
    im: Wide
    error: Wide


class Series:
    """A power series; `im` is empty if it is real."""

    __slots__ = ("im", "re")
    re: Row
    im: Row

    def __init__(self) -> None:
        self.re, self.im = [], []


SeriesByPower: TypeAlias = defaultdict[int, Series]


class Expansion:
    """A function on one step, with a series for each of `powers` powers of the logarithm.

    About a letter, `error` bounds the norm of what is wrong. On a regular step the error lies below
    the straight line from `error` at v = -1 to `exit_error` at v = 1, which is the tighter bound.
    """

    __slots__ = ("error", "exit_error", "norm", "powers", "series")
    powers: int
    norm: Wide  # a bound
    error: Wide
    exit_error: Wide
    series: SeriesByPower

    def __init__(self) -> None:
        self.series = defaultdict(Series)


class March(NamedTuple):
    """The input of the marching kernel: suffixes of words, to integrate over `steps` steps.

    Each suffix comes after the one that is a letter shorter.
    """

    steps: int
    stride: int  # 1 if a slot is followed by an expansion for each step; 0 if one is reused
    width: int  # of the integers; 0 if they have no limit
    forms: Sequence[Form]
    suffixes: Sequence[Suffix]
    expansions: Sequence[Expansion]
    one: Wide
    quarter_pi: Form  # as its x


def march(job: March) -> bool:
    """Integrate each suffix over the job's steps; False if fixed-width integers might overflow."""
    forms, suffixes, expansions = job.forms, job.suffixes, job.expansions
    empty_word, rescaled = expansions[EMPTY_WORD], expansions[RESCALED]
    padded = expansions[PADDED].series[0]
    _set_constant(empty_word, job.one)
    for step in range(job.steps):
        offset = step * job.stride
        for i in range(len(suffixes)):
            suffix = suffixes[i]
            form, outer = forms[suffix.letter + step], expansions[suffix.slot + offset]
            inner = expansions[suffix.inner + offset] if suffix.inner else empty_word
            if suffix.is_imaginary and _adds_real_number(inner, form):
                continue
            if job.width and _bits_needed(inner, suffix) > job.width:
                return False
            if suffix.finer:
                _rescale(inner, suffix.finer, rescaled)
                inner = rescaled
            if form.kind == REGULAR:
                _regular_step(inner, form, suffix, outer, padded)
            else:
                _integrate_about_letter(inner, form, suffix, outer, padded)
                _match_and_leave(outer, form, suffix, job.quarter_pi)
    return True


def _adds_real_number(inner: Expansion, form: Form) -> bool:
    """Whether the integrand is real along a step, and no logarithm passes its cut."""
    has_logarithm = form.is_centre or inner.powers > 1
    return form.im == 0 and len(inner.series[0].im) == 0 and not (has_logarithm and form.side != 0)


def _bits_needed(inner: Expansion, suffix: Suffix) -> int:
    """An integer width in bits at which the suffix's next step cannot overflow, nor this bound.

    With N the sum below, the new terms have a norm of at most 10/3 N by facts 1 and 3, and with the
    constant term 11 N. Passing a letter takes that times 2 pi, so all stays below 2**7 N.
    """
    values = inner.norm + abs(suffix.re) + abs(suffix.im)
    errors = inner.error + inner.exit_error + suffix.error
    return max(values.bit_length(), errors.bit_length() + GAIN_BITS) + suffix.finer + 11


def _regular_step(
    inner: Expansion, form: Form, suffix: Suffix, outer: Expansion, padded: Series
) -> None:
    """Integrate `inner` times `form` over a step whose centre is no letter, into `outer`.

    The suffix's value moves from the start of the step, v = -1, to its end, v = 1.
    """
    series = outer.series[0]
    re, im = series.re, series.im
    lost = _recur(inner.series[0], form, True, series, padded)
    lost += _trim(series) + (inner.norm >> form.places - 4) + 1
    # The losses count twice: in the terms, and in the constant that is matched to them.
    outer.error = suffix.error + 2 * lost
    # |1 / (v - 1/x)| is at most the gain. The integral of the inner error, a rising straight line,
    # is convex, so it lies below its chord.
    inherited = (inner.error + inner.exit_error) * form.gain >> form.gain_shift
    suffix.error = outer.exit_error = outer.error + inherited + 1
    odd = every_other(re, 1)
    re[0] = suffix.re + odd - every_other(re, 0)
    suffix.re += 2 * odd
    outer.powers = 1
    outer.norm = ((inner.norm >> form.gain_shift) + 1) * form.gain + lost + abs(re[0])
    if len(im) or not suffix.is_real:
        if not len(im):
            im.append(0)
        odd = every_other(im, 1)
        im[0] = suffix.im + odd - every_other(im, 0)
        suffix.im += 2 * odd
        suffix.is_real = False
        outer.norm += abs(im[0])


def _integrate_about_letter(
    inner: Expansion, form: Form, suffix: Suffix, outer: Expansion, padded: Series
) -> None:
    """Integrate `inner` times `form` into `outer`, on a step whose centre is a letter.

    The expansions may hold logarithms. The constant term is left for `_match_and_leave`.
    """
    # At the origin the terms below the order are exactly 0, and so are their errors.
    order = suffix.order if form.is_at_origin else 0
    outer.powers = powers = inner.powers + 1 if form.is_centre and not order else inner.powers
    lost = 0
    for k in range(powers - 1, -1, -1):
        series, left_out = outer.series[k], 0
        is_divided = k == powers - 1 and not form.is_centre
        if form.is_centre:
            series.re.clear()
            series.im.clear()
            if k < inner.powers:
                _copy(inner.series[k], series)
        else:
            left_out = _recur(inner.series[k], form, is_divided, series, padded)
        if k < powers - 1:
            higher = outer.series[k + 1]
            _subtract_and_divide(series.re, higher.re)
            _subtract_and_divide(series.im, higher.im)
        elif not is_divided:
            _divide(series.re, 1)
            _divide(series.im, 1)
        if form.is_centre and k:  # the constant terms gain a logarithm
            lower = inner.series[k - 1]
            _take_constant(series.re, lower.re)
            _take_constant(series.im, lower.im)
        lost += (left_out + _trim(series)) << k
    error, norm = inner.error, inner.norm
    if not form.is_centre:
        error = (error * form.gain >> form.gain_shift) + (norm >> form.places - 4) + 2
        norm = ((norm >> form.gain_shift) + 1) * form.gain
    growth, least_index = 2 if powers > 1 else 1, max(order, 1)
    outer.error = growth * (error // least_index + 1 + lost)
    outer.norm = growth * (norm // least_index + 1 + lost)
    outer.exit_error = 0


def _match_and_leave(outer: Expansion, form: Form, suffix: Suffix, quarter_pi: Form) -> None:
    """Fix the integration constant of `outer` from the suffix's value, and advance that value.

    A step departs from v = 0 to 1, arrives from 1 at 0, or crosses from 1 to -1.
    """
    re, im = outer.series[0].re, outer.series[0].im
    if len(im):
        suffix.is_real = False
    elif not suffix.is_real:
        im.append(0)
    if form.kind == DEPART:
        constant_re, constant_im = suffix.re, suffix.im
        suffix.re += total(re)
        suffix.im += total(im)
        outer.error += suffix.error
    else:
        constant_re, constant_im = suffix.re - total(re), suffix.im - total(im)
        outer.error = 2 * outer.error + suffix.error  # in the terms, and in the constant
    re[0] = constant_re
    if len(im):
        im[0] = constant_im
    outer.norm += abs(constant_re) + abs(constant_im)
    suffix.error = outer.error
    if form.kind == ARRIVE and not form.side:
        suffix.re, suffix.im = constant_re, constant_im
    elif form.kind != DEPART:
        _pass_letter(outer, form, suffix, quarter_pi)


def _pass_letter(outer: Expansion, form: Form, suffix: Suffix, quarter_pi: Form) -> None:
    """Set the suffix's value to that of the expansion `outer` beyond the letter at its centre.

    That is the sum over k of series k times log(v)**k / k!, at log(v) = i pi side.
    """
    turn, point = quarter_pi.re * form.side, quarter_pi.point
    re = im = 0
    for k in range(outer.powers - 1, -1, -1):
        series = outer.series[k]
        if k < outer.powers - 1:
            re, im = (-4 * im * turn >> point) // (k + 1), (4 * re * turn >> point) // (k + 1)
        re += _end_value(series.re, form.kind)
        im += _end_value(series.im, form.kind)
    suffix.re, suffix.im = re, im
    if outer.powers > 1:
        # pi**k / k! < 2 * 2**k. Each pass loses 2 sqrt(2), and that times e**pi is below 66.
        # pi is off by 8 / 2**places, and the derivative by pi is below the norm.
        suffix.error = 2 * outer.error + 66 + (outer.norm >> quarter_pi.places - 3) + 1
        suffix.is_real = False


def _end_value(row: Row, kind: int) -> Wide:
    """The value of a power series in v at -1, for a step that crosses its centre, and else at 0."""
    if kind == CROSS:
        return every_other(row, 0) - every_other(row, 1)
    return row[0] if len(row) else 0


def _recur(source: Series, form: Form, divides: bool, out: Series, padded: Series) -> Wide:
    """Write to `out` the terms of the series `source` times v / (v - 1/x), for the x of `form`.

    Term n is divided by n if `divides`. Returns a bound on the terms left out: 2 |g| / m in fact 4
    of the module's docstring.
    """
    out.re.clear()
    out.im.clear()
    if form.im != 0:
        if len(source.re) != len(source.im):
            _copy(source, padded)
            _pad(padded.re, len(padded.im))
            _pad(padded.im, len(padded.re))
            source = padded
        return _complex_terms(source, form, form.divisor, divides, out)
    left_out = _real_terms(source.re, form, form.divisor, divides, out.re)
    if len(source.im):
        left_out += _real_terms(source.im, form, form.divisor, divides, out.im)
    return left_out


def _real_terms(source: Row, form: Form, divisor: Divisor, divides: bool, out: Row) -> Wide:
    x, point, start = form.re, form.point, len(source) + 1
    g = n = 0
    out.append(0)
    if divisor is not None:
        for n, p in enumerate(source, 1):
            g = (g - p) * x // divisor
            out.append(g // n if divides else g)
        for n in range(start, _tail_end(g, start, form.decay)):
            g = g * x // divisor
            out.append(g // n if divides else g)
    else:
        for n, p in enumerate(source, 1):
            g = (g - p) * x >> point
            out.append(g // n if divides else g)
        for n in range(start, _tail_end(g, start, form.decay)):
            g = g * x >> point
            out.append(g // n if divides else g)
    return 2 * abs(g) // (n + 1)


def _complex_terms(
    source: Series, form: Form, divisor: Divisor, divides: bool, out: Series
) -> Wide:
    x, y, point, start = form.re, form.im, form.point, len(source.re) + 1
    re, im = out.re, out.im
    g = h = n = 0
    re.append(0)
    im.append(0)
    for p, q, n in zip(source.re, source.im, range(1, start)):
        a, b = g - p, h - q
        if divisor is not None:
            g, h = (a * x - b * y) // divisor, (a * y + b * x) // divisor
        else:
            g, h = a * x - b * y >> point, a * y + b * x >> point
        re.append(g // n if divides else g)
        im.append(h // n if divides else h)
    for n in range(start, _tail_end(abs(g) + abs(h), start, form.decay)):
        if divisor is not None:
            g, h = (g * x - h * y) // divisor, (g * y + h * x) // divisor
        else:
            g, h = g * x - h * y >> point, g * y + h * x >> point
        re.append(g // n if divides else g)
        im.append(h // n if divides else h)
    return 2 * (abs(g) + abs(h)) // (n + 1)


def _tail_end(g: Wide, start: int, decay: float) -> int:
    """The index at which a geometric tail has fallen from g to about 2**9 last places.

    The terms after it then add up to less than the others have lost.
    """
    return start + int((g.bit_length() - 9) / decay + 1)


def _trim(series: Series) -> Wide:
    """Drop a series' final terms that are rounding noise, and return a bound on its rounding.

    The bound is 4 m + 10 for each row of m terms; see fact 4 of the module's docstring.
    """
    re, im = series.re, series.im
    last = len(re) - 1
    lost = 4 * (len(re) + len(im)) + 20
    if len(im) == len(re):  # rows of one length need no padding
        while last > 0 and -3 < re[last] < 2 and -3 < im[last] < 2:
            re.pop()
            im.pop()
            last -= 1
    else:
        _trim_row(re)
        _trim_row(im)
    return lost


def _trim_row(row: Row) -> None:
    last = len(row) - 1
    while last > 0 and -3 < row[last] < 2:
        row.pop()
        last -= 1


def _subtract_and_divide(row: Row, higher: Row) -> None:
    """Replace term n by (row[n] - higher[n]) / n, and term 0 by 0."""
    _pad(row, len(higher))
    for n in range(1, len(higher)):
        row[n] = (row[n] - higher[n]) // n
    _divide(row, max(1, len(higher)))


def _divide(row: Row, start: int) -> None:
    """Divide term n by n from `start` on, and replace term 0 by 0."""
    for n in range(start, len(row)):
        row[n] //= n
    if len(row):
        row[0] = 0


def _take_constant(row: Row, source: Row) -> None:
    if len(source):
        _pad(row, 1)
        row[0] = source[0]


def _pad(row: Row, length: int) -> None:
    for _ in range(len(row), length):
        row.append(0)


def _copy(source: Series, out: Series) -> None:
    out.re.clear()
    out.im.clear()
    out.re.extend(source.re)
    out.im.extend(source.im)


def _set_constant(out: Expansion, value: Wide) -> None:
    series = out.series[0]
    series.re.clear()
    series.im.clear()
    series.re.append(value)
    out.powers, out.norm = 1, value
    out.error = out.exit_error = 0


def _rescale(source: Expansion, finer: int, out: Expansion) -> None:
    """Copy an expansion with more binary places. Its norm is found anew, as the bound is slack."""
    norm = 0
    for k in range(source.powers):
        series, copy = source.series[k], out.series[k]
        norm += _shift_row(series.re, finer, copy.re) + _shift_row(series.im, finer, copy.im) << k
    out.powers, out.norm = source.powers, norm
    out.error, out.exit_error = source.error << finer, source.exit_error << finer


def _shift_row(source: Row, finer: int, out: Row) -> Wide:
    """Copy a row with more binary places. The result is the sum of the new terms' moduli."""
    out.clear()
    norm = 0
    for term in source:
        out.append(term << finer)
        norm += abs(term)
    return norm << finer


# The compiler has a loop in the place of each of these two.
def total(row: Row) -> Wide:
    return sum(row)


def every_other(row: Row, start: int) -> Wide:
    """The sum of every other term."""
    return sum(row[start::2])
