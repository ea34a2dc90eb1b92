"""Seeded random texts mean to us what they mean to gfortran, FORM, ginsh and gp, or we say so."""

import importlib.util
import random
import shutil
import subprocess
import sys
import warnings

import pytest
import sympy
from sympy import Function, Rational, Symbol

from sympy_mpl import ParseError, export, parse
from tests.formats.test_properties import random_expression

x, y = sympy.symbols("x y")
needs_form = pytest.mark.skipif(not importlib.util.find_spec("form_bin"), reason="needs FORM")


def needs(program):
    return pytest.mark.skipif(shutil.which(program) is None, reason=f"needs {program}")


def run(command, folder=None, script=""):
    done = subprocess.run(
        command, cwd=folder, input=script, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def form(program, folder):
    (folder / "a.frm").write_text(program)
    return run([sys.executable, "-m", "form_bin", "-q", "a.frm"], folder)


def arithmetic(rng, depth, atoms, forms):
    """Text with few brackets, so that precedence and types decide its meaning."""
    if depth == 0:
        return rng.choice(atoms)
    parts = [arithmetic(rng, rng.randrange(depth), atoms, forms) for _ in range(2)]
    return rng.choice(["{}+{}", "{}-{}", "{}*{}", "({})*({})", *forms]).format(*parts)


def fortran_function(rng, name):
    atoms = ["x", "7", "2", "nf", "n", "a", "1.25d0", "w(1)", "w(i)", "gamma(2)", "c(2)", "k"]
    forms = ["{}/3", "({})/nf", "{}/2d0", "abs({})/2", "2**(-1)*{}", "{}*2**(-i)", "dble({})/4"]
    forms += ["(-{})/2", "({})**2", "{}/nf/2", "{}*(9/(i+1))"]
    head = rng.choice(["implicit real*8 (a-h,o-z)", "real*8 a, x, w, gamma, c, " + name])
    lines = [f"function {name}(x)", head, "parameter (nf=5)", "dimension w(2), gamma(2), c(3)"]
    lines += ["data c /2*0.5d0, 3d0/, k /3/", "i=1", "n=-7", "a=3", "w(1)=1d0", "w(2)=x"]
    lines += ["gamma(2)=4d0", f"{name}=x"]
    for _ in range(rng.randint(1, 4)):
        value = arithmetic(rng, 2, atoms, forms)
        steps = [f"a={value}", f"w(i)={value}", f"n={value}".replace("x", "2.5d0"), "i=2"]
        lines.append(rng.choice([*steps, *steps, f"{name}={name}+{value}", "return"]))
    lines += [f"{name}={name}+{arithmetic(rng, 3, atoms, forms)}", "end"]
    return "\n".join(lines) + "\n"


@needs("gfortran")
def test_gfortran(tmp_path):
    rng, names = random.Random(1), [f"f{k}" for k in range(150)]
    texts = [fortran_function(rng, name) for name in names]
    main = "implicit real*8 (f)\n" + "".join(f"print *, {name}(0.75d0)\n" for name in names)
    (tmp_path / "a.f90").write_text("".join(texts) + main + "end\n")
    run(["gfortran", "-w", "-ffree-line-length-none", "a.f90", "-o", "a"], tmp_path)
    agreed = 0
    for name, text, theirs in zip(names, texts, run([tmp_path / "a"]).split(), strict=True):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            values = parse(text, "fortran")
        # Any other warning comes with the right value.
        if not any("nothing is rounded" in str(warning.message) for warning in caught):
            ours = values[Symbol(name)]
            for _ in range(4):
                ours = ours.xreplace({**values, x: Rational(3, 4)})
            assert float(ours) == pytest.approx(float(theirs), rel=1e-12, abs=1e-12), text
            agreed += 1
    assert agreed > 120


@needs_form
def test_form(tmp_path):
    rng = random.Random(2)
    atoms = ["x", "y", "2", "17", "I_", "x^-2", "y**3", "fac_(3)", "binom_(5,2)", "exp_(x,2)"]
    atoms += ["2^-1", "abs_(-3)", "\n* a comment\n y", "\n#message m\n 3", "1\\\n2", "Pi_"]
    forms = ["{}/x/3", "(-{})^2", "{}*(-2^2)", "{}*-y", "{}/(2*y)*x", "{}--{}", "{}/y^2*3"]
    lines = [f"L F{k} = {arithmetic(rng, 3, atoms, forms)};\n" for k in range(150)]
    program = "Symbols x, y;\nOff statistics;\n" + "".join(lines) + "Print;\n.end\nL F0 = 1;\n"
    theirs, ours = parse(form(program, tmp_path).replace("~~~m", ""), "form"), parse(program)
    assert len(theirs) == len(ours) == 150
    for name, line in zip(ours, lines):
        assert sympy.expand(ours[name] - theirs[name]) == 0, line


@needs_form
def test_the_constants_and_functions_of_form(tmp_path):
    calls = ["euler_(-2,1)", "euler_(2,-1,1)", "mzvhalf_(2,1)", "mzv_(3,1)", "eexp_(1/3)", "EM_"]
    calls += ["exp_(2,3)", "li2_(1/3)", "binom_(5,2)", export(sympy.exp(Rational(2, 3)), "form")]
    lines = "".join(f"L F{k} = {call};\n" for k, call in enumerate(calls))
    start = "#StartFloat 20d, MZV=4\nOff statistics;\n"
    theirs = parse(form(f"{start}{lines}Evaluate;\nPrint;\n.end\n", tmp_path), "form")
    for name, ours in parse(lines).items():
        assert abs(ours.evalf(20) - theirs[name]) < 1e-17, name


def random_values(seed, count):
    rng = random.Random(seed)
    values = (random_expression(rng, 2) for _ in range(count))
    return [value for value in values if not value.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo)]


def at_a_point(value):
    point = {x: Rational(3, 7) + sympy.I / 5, y: Rational(5, 3) - sympy.I / 9}
    return complex(value.xreplace(point).evalf(15))


@needs_form
def test_random_exports_through_form(tmp_path):
    values = {Symbol(f"F{k}"): value for k, value in enumerate(random_values(3, 60))}
    back = parse(form(export(values, "form") + "\nPrint;\n.end\n", tmp_path), "form")
    for name, value in values.items():
        assert at_a_point(back[name]) == pytest.approx(at_a_point(value), rel=1e-12), value


@needs_form
def test_form_applies_exported_definitions(tmp_path):
    a, b, c, f = Symbol("a"), Symbol("b"), Symbol("c"), Function("f")
    values = {a: f(2, 3) + b, f(x, y): x - y, b: 7, f(x, x): x**2, c: f(3, 3) * f(y, 1)}
    text = export(values, "form")
    assert parse(text) == values
    assert parse(form(text + "\nPrint;\n.end\n", tmp_path), "form") == {a: 6, c: 9 * y - 9}


def ginsh(texts):
    script = "x=3/7+I/5: y=5/3-I/9:\n" + "".join(f"evalf({text});\n" for text in texts)
    return [complex(value) for value in parse(run(["ginsh"], script=script), "ginac")]


@needs("ginsh")
def test_ginsh():
    rng = random.Random(4)
    atoms = ["x", "y", "2", "Pi", "I", "3!", "2^3^2", "2^-1", "1.5e-1", "psi(-1,3)", "Li2(3)"]
    atoms += [f"binomial({n},{k})" for n in (-3, -1, 2) for k in (-4, -1, 1)]
    forms = ["{}/x/3", "-{}^2", "{}*-y", "{}/(2*y)*x", "sqrt(-3)*{}", "{}/y^-2"]
    # Without evalf, ginsh gives abs(Pi*z) as Pi*z for a complex z.
    forms.append("abs(evalf({}))")
    texts = [arithmetic(rng, 2, atoms, forms) for _ in range(200)]
    for text, theirs in zip(texts, ginsh(texts), strict=True):
        if abs(theirs) < 1e100:
            assert at_a_point(parse(text, "ginac")) == pytest.approx(theirs, abs=1e-9), text


@needs("ginsh")
def test_random_exports_through_ginsh():
    # GiNaC has no value for a G with a complex argument.
    values = [value for value in random_values(5, 70) if "G(" not in str(value)]
    for value, theirs in zip(values, ginsh(export(v, "ginac") for v in values), strict=True):
        assert at_a_point(value) == pytest.approx(theirs, rel=1e-10), value


@needs("gp")
def test_gp():
    rng, texts = random.Random(6), ["zetamult([2])*dilog(1/3)*Euler"]
    for _ in range(10):
        indices = [rng.randint(2, 3), *rng.choices([1, 2], k=rng.randint(0, 2))]
        points = ",".join(rng.choice(["1/2", "-1/3", "-1", "I/2"]) for _ in indices)
        texts += [f"zetamult({indices})", f"polylogmult({indices},[{points}])"]
    lines = run(["gp", "-q"], script="".join(f"print({text})\n" for text in texts)).splitlines()
    for text, line in zip(texts, lines, strict=True):
        theirs = complex(parse(line.replace(" E", "E"), "ginac"))
        assert complex(parse(text)) == pytest.approx(theirs, rel=1e-13), text


@needs("gfortran")
def test_column_73_is_ignored_by_the_compiler_and_doubted_here(tmp_path):
    text = "      f = 2d0".ljust(72) + "+ 1d0\n"
    (tmp_path / "a.f").write_text(text + "      print *, f\n      end\n")
    run(["gfortran", "-w", "a.f", "-o", "a"], tmp_path)
    assert float(run([tmp_path / "a"])) == 2
    with pytest.warns(UserWarning, match="line 1: the text from column 73"):
        parse(text)
    with pytest.raises(ParseError, match="line 2"):
        parse(text + "      g = (1d0")
