"""Canonical differential equations from published files, set-up and error estimate included.

    python -m tests.benchmarks.bench_equations FOLDER [JOB ...]

FOLDER holds checkouts of YongqunXu/3L5P_PBB (arXiv:2411.18697), antonela-matijasic/
hexagon-functions and gituliar/fuchsia. The jobs are digits, arrays, roots, formulas and fuchsia.
"""

import argparse
from pathlib import Path

import sympy
from sympy import QQ, Rational, Symbol, log
from sympy.polys.matrices import DomainMatrix

from sympy_mpl import evalf_many, parse, read, solve_canonical
from tests.benchmarks.timing import cold_time, timed

INVARIANTS = sympy.symbols("s12 s23 s34 s45 s15")
START = dict.fromkeys(INVARIANTS, -1)
END = dict(zip(INVARIANTS, map(Rational, ["-79/46", "-129/29", "-89/36", "-87/55", "-51/13"])))
SEVEN_LETTERS = (1, 2, 4, 9, 11, 14, 16)


def pentagon(folder):
    """The matrix, definitions and boundary of 316 three-loop masters, and their values at END."""
    folder = folder / "3L5P_PBB"
    letters, root = read(folder / "Letter.m").values()
    rows = read(folder / "Atilde.m")
    n, residues, terms = len(rows), {}, {}
    for i, row in enumerate(rows):
        for j, entry in enumerate(row):
            for logarithm, c in entry.as_coefficients_dict().items() if entry != 0 else ():
                residues.setdefault(logarithm, {}).setdefault(i, {})[j] = QQ.from_sympy(c)
    # The published values are those of T f.
    change = DomainMatrix.from_Matrix(sympy.Matrix(read(folder / "ConstT.m"))).convert_to(QQ)
    inverse = change.inv().to_sparse()
    for logarithm, residue in residues.items():
        for key, c in (change * DomainMatrix(residue, (n, n), QQ) * inverse).to_dok().items():
            terms.setdefault(key, []).append(QQ.to_sympy(c) * logarithm)
    matrix = sympy.SparseMatrix(n, n, {key: sympy.Add(*parts) for key, parts in terms.items()})
    boundary = read(folder / "Boundary-Value-Analytic.m")[:4] + read(folder / "BC-W4W5W6-num180.m")
    return matrix, letters | root, boundary, read(folder / "UT-int-p1-num.m")


def gap(values, others):
    """The largest difference, in units of the largest master of its weight."""
    rows = [(a, b) for a, b in zip(values, others, strict=True) if any(b)]
    return float(max(max(abs(x - y) for x, y in zip(a, b)) / max(map(abs, b)) for a, b in rows))


def terms_in(formulas):
    return sum(len(sympy.Add.make_args(f)) for row in formulas for f in row if f != 0)


def digits(folder):
    matrix, definitions, boundary, published = pentagon(folder)
    for n in (32, 100):
        seconds, values = cold_time(
            lambda n=n: solve_canonical(matrix, START, boundary, definitions=definitions).evalf(
                END, n
            )
        )
        print(
            f"316 masters, {n} digits: {seconds:.2f} s; "
            f"{gap(values, published):.0e} from the authors' values"
        )


def arrays(folder, count=1000):
    import numpy as np

    matrix, definitions, boundary, _ = pentagon(folder)
    spread = np.random.default_rng(0).uniform(0.9, 1.1, (5, count))
    points = spread * np.array([[float(x)] for x in END.values()])
    i0 = dict(zip(INVARIANTS, (1, 2, 4, 8, 16)))
    setting_up, f = cold_time(
        lambda: solve_canonical(matrix, START, boundary, definitions=definitions)
    )
    seconds, values = timed(lambda: f(*points, i0=i0))
    estimating, (_, errors) = timed(lambda: f.with_errors(*points[:, :100], i0=i0))
    exact = [f.evalf(dict(zip(INVARIANTS, points[:, k])), i0=i0) for k in range(3)]
    worst = max(gap(values[..., k], np.array(row, complex)) for k, row in enumerate(exact))
    estimate = (errors.max(axis=1) / abs(values[..., :100]).max(axis=1)).max()
    print(
        f"316 masters, {count} points: {(setting_up + seconds) / count * 1e3:.1f} ms a point, "
        f"{estimating * 10:.1f} ms with errors; {np.isnan(values[0, 0]).sum()} nan; "
        f"error {worst:.0e} at three points, estimated at most {estimate:.0e} at a hundred"
    )


def roots(folder):
    folder = folder / "hexagon-functions"
    (matrix,) = read(folder / "DE_hb.m").values()
    definitions = read(folder / "Alphabet.m")
    (radicals,) = read(folder / "SqrtRepl.m").values()
    (twistors,) = read(folder / "MomentumTwistorParametrization.m").values()
    definitions |= radicals | twistors
    # With w[145] as published, the first row is not integrable. This letter makes it so.
    definitions[Symbol("w[145]")] = parse(
        "Log[eps[3,4,5,6] v[8] - eps[4,5,6,1] (v[1] + v[3]) + eps[5,6,1,2] v[7]"
        " + (eps[1,2,3,4] - eps[2,3,5,6]) v[5]]"
    )
    series, constants = read(folder / "BoundaryConstants_hb.m", names={"Li": None}).values()
    series = [sympy.expand(entry.xreplace(constants)) for entry in series]
    boundary = [[entry.coeff(Symbol("ep"), w) for entry in series] for w in range(5)]
    variables = [Symbol(f"x[{k}]") for k in range(1, 9)]
    start = dict(zip(variables, (-1, 1, 0, 0, 1, 1, 0, 0)))
    end = "-299/300 221/200 1/300 1/200 53/50 21/20 1/100 1/700"
    end = dict(zip(variables, map(Rational, end.split())))
    seconds, values = cold_time(
        lambda: solve_canonical(matrix, start, boundary, definitions=definitions).evalf(end, 50)
    )
    (known,) = read(folder / "Weight2Solutions_hb.m").values()
    ep, numbers = Symbol("ep"), {key: value.xreplace(end) for key, value in twistors.items()}
    known = [[entry.coeff(ep, w) for entry in known] for w in range(3)]
    known = evalf_many(known, 55, subs=numbers | end)
    print(
        f"202 masters with five roots, 50 digits: {seconds:.2f} s; "
        f"{gap(values[:3], known):.0e} from the authors' formulas to weight 2"
    )


def formulas(folder):
    matrix, definitions, boundary, published = pentagon(folder)
    allowed = {log(Symbol(f"W[{k}]")) for k in SEVEN_LETTERS}
    entries = matrix.todok()
    left_out = {i for (i, _), entry in entries.items() if not entry.atoms(log) <= allowed}
    while more := {i for i, j in entries if j in left_out} - left_out:
        left_out |= more
    kept = [i for i in range(matrix.rows) if i not in left_out]
    matrix = matrix.extract(kept, kept)
    boundary, published = (
        [[row[i] for i in kept] for row in rows] for rows in (boundary, published)
    )
    seconds, found = cold_time(
        lambda: solve_canonical(matrix, START, boundary, definitions=definitions).formulas()
    )
    print(
        f"formulas for {len(kept)} masters to weight 6: {seconds:.2f} s, {terms_in(found)} terms; "
        f"{gap(evalf_many(found, 32, subs=END), published):.0e} from the authors' values"
    )


def fuchsia(folder):
    matrix, x = read(folder / "fuchsia" / "examples" / "pap_1_eps.m"), Symbol("x")
    boundary = [[Rational(1 + i, 1 + w) for i in range(len(matrix))] for w in range(4)]

    def job():
        f = solve_canonical(matrix, {x: 0}, boundary, eps=Symbol("ep"))
        return f, f.formulas()

    seconds, (f, found) = cold_time(job)
    point = {x: Rational(1, 5)}
    print(
        f"formulas for Fuchsia's {len(matrix)} masters to weight 3: {seconds:.2f} s, "
        f"{terms_in(found)} terms; "
        f"{gap(evalf_many(found, 30, subs=point), f.evalf(point, 20)):.0e} from evalf"
    )


def main():
    jobs = {job.__name__: job for job in (digits, arrays, roots, formulas, fuchsia)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("jobs", nargs="*", metavar="JOB")
    arguments = parser.parse_args()
    for name in arguments.jobs or jobs:
        jobs[name](arguments.folder)


if __name__ == "__main__":
    main()
