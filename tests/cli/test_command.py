"""The command line."""

import io
import json
import re
import shlex
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import mpmath
import pytest
import sympy

from sympy_mpl import parse
from sympy_mpl.cli import evaluating, main, messages
from tests.reference import assert_digits

ROOT = Path(__file__).parents[2]
# As ginsh prints it in the paper, with Digits=40.
PAPER_H = (
    "-5.65207410697321998445159060623787475178342968036"
    "-1.054862933075391054825025378324573142440702785858*I"
)


@pytest.fixture
def run(capsys, monkeypatch):
    def run(*argv, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        status = main(argv)
        return (status, *capsys.readouterr())

    return run


def output(run, *argv, **options):
    status, out, err = run(*argv, **options)
    assert (status, err) == (0, "")
    return out


def test_as_a_module_with_exact_decimals():
    command = [sys.executable, "-m", "sympy_mpl", "H({2,-1,3},8.7)", "--digits", "40"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")
    assert_digits(parse(done.stdout), parse(PAPER_H), 40)


def test_a_ginsh_session_on_standard_input(run):
    session = "Digits=40;\r\nx=8.7;\r\nevalf(H({2,-1,3},x));\r\n".encode("utf-16")
    named, value = output(run, stdin=session).splitlines()
    assert named == "x = 8.7" + "0" * 38
    assert_digits(parse(value), parse(PAPER_H), 40)
    assert output(run, "--digits", "3", "--at", "x=1/2", stdin=b"Digits=40; x=3; 2*x;") == (
        "x = 0.500\n1.00\n"
    )


def test_several_expressions_and_a_leading_minus(run):
    assert output(run, "-Li(2,1)", "--digits", "6", "Zeta[3]", "-I/4") == (
        "-1.64493\n1.20206\n-0.250000*I\n"
    )


def test_values_for_symbols(run):
    at = ["--at", "x=0.3,m[1,2]=-Pi", "--at", r"\[Epsilon]=0.123456789", "--digits", "30"]
    out = output(run, r"m[1, 2] PolyLog[2, x] (3 x/2)^\[Epsilon]", *at)
    with mpmath.workdps(40):
        x, epsilon = mpmath.mpf("0.3"), mpmath.mpf("0.123456789")
        assert_digits(parse(out), -mpmath.pi * mpmath.polylog(2, x) * (1.5 * x) ** epsilon, 30)


def test_hpl_keeps_its_side_of_the_cut(run):
    assert output(run, "HPL[{1}, x]", "-Log[1 - x]", "--at", "x=2", "--digits", "5") == (
        "3.1416*I\n-3.1416*I\n"
    )


def test_a_file_of_named_lists(run, tmp_path):
    path = tmp_path / "result.m"
    path.write_text("c = {2 a, a};\na = 1/2;\nf = {{2 a, a}, {Log[2 a]}};\na = 1/4;\ng = {2 a, a}")
    status, _, err = run("--file", str(path))
    assert status == 1 and "no value for a" in err
    path.write_text(path.read_text().partition("\n")[2])
    assert output(run, "--file", str(path), "--digits", "2").splitlines() == [
        "a = 0.50",
        "f[1][1] = 1.0",
        "f[1][2] = 0.50",
        "f[2][1] = 0",
        "a = 0.25",
        "g[1] = 0.50",
        "g[2] = 0.25",
    ]


def test_json(run):
    assert json.loads(output(run, "{a -> Log[-2]}", "--json", "--digits", "5")) == [
        {"name": "a", "value": "0.69315 + 3.1416*I", "re": "0.69315", "im": "3.1416", "digits": 5}
    ]


def test_conversion(run):
    assert output(run, "0.5*G({a,1},x)", "--to", "mathematica") == (
        "GeneralizedPolyLog[{a, 1}, x]/2\n"
    )
    assert output(run, "dilog(x)", "--at", "x=0.75", "--to", "ginac") == "Li(2, 1/4)\n"
    assert output(run, "Pi^2/x", "--to", "latex") == "\\frac{\\pi^{2}}{x}\n"
    assert json.loads(output(run, "gamma", "--dialect", "maple", "--to", "python", "--json")) == [
        {"text": "EulerGamma"}
    ]


def test_a_divergent_value_fails_without_hiding_the_others(run):
    status, out, err = run("G({1,2},1)", "1/4", "--digits", "2")
    assert (status, out) == (1, "zoo\n0.25\n")
    assert err == "sympy-mpl: error: expression 1 diverges or has no numerical value\n"


DOUBLING = "a0=x;" + "".join(f"a{k + 1}=f(a{k},a{k});" for k in range(60))


@pytest.mark.parametrize(
    ("argv", "status", "message"),
    [
        (["Li(2,x)*y"], 1, "no value for x, y; give one with --at x=VALUE"),
        (["z3*Zeta2*x"], 1, "add --define 'Zeta2=zeta(2)' --define 'z3=zeta(3)'"),
        (["x mzv[3] g[x]"], 1, "unknown function g; say what it is with --define"),
        (["mzv[3] Log[2]"], 1, "--define 'mzv[3]=zeta(3)'"),
        (["f[x_] := x"], 1, "no value for x"),
        (["f[x_] := f[x + 1]; f[1]"], 1, "nest"),
        (["a = 1; b = If[a, 1, 2]"], 1, "--skip-errors"),
        (["1", "--define", "f(x)"], 1, "--define: f(x): expected a definition"),
        (["f(1,2)", "--define", "f(x)=x"], 1, "2 arguments do not fit"),
        (["f(1)", "--define", "f(x)=__import__('os')"], 1, "in the definition"),
        (["foo(2)"], 1, "unknown function foo"),
        (["1", "Li(2,"], 1, "expression 2: line 1, column 3"),
        (["x^x^x^x", "--at", "x=9"], 1, "past the limit"),
        ([DOUBLING], 1, "with its names written out"),
        (["--file", "absent.m"], 1, "absent.m: No such file"),
        (["x", "--at", "x"], 1, "--at: x: expected a name and its value"),
        (["x", "--at", "x=1", "--at", "x=2"], 1, "x already has another value"),
        (["pi Log[2]", "--at", "pi=2"], 1, "cannot set pi"),
        (["x + y", "--at", "x=y,y=2"], 1, "the value of x cannot use y"),
        (["E**2", "--at", "E=2"], 1, "cannot set E"),
        (["G({a},{-1},x)", "--to", "maple"], 1, "signs of the letters"),
        (["Digits=0; 1;"], 1, "Digits must be from 1"),
        ([], 1, "there is no expression"),
        (["1", "--digits", "0"], 2, "--digits must be from 1"),
        (["1", "--digits", "many"], 2, "invalid int value"),
        (["1", "--to", "fortran"], 2, "invalid choice"),
        (["1", "--to", "ginac", "--check"], 2, "neither --check"),
    ],
)
def test_an_error_is_one_line(run, argv, status, message):
    got, out, err = run(*argv)
    assert (got, out, err.count("\n")) == (status, "", 1)
    assert err.startswith("sympy-mpl: error: ") and message in err


def test_progress_shows_on_a_terminal_and_is_wiped(run, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    terminal, evalf_many = Terminal(), evaluating.evalf_many

    def waiting(*args):
        deadline = time.monotonic() + 20
        while "evaluating" not in terminal.getvalue() and time.monotonic() < deadline:
            time.sleep(0.01)
        return evalf_many(*args)

    monkeypatch.setattr(messages, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(evaluating, "evalf_many", waiting)
    monkeypatch.setattr(sys, "stderr", terminal)
    assert run("1/2", "1/4", "--digits", "2")[:2] == (0, "0.50\n0.25\n")
    assert "\revaluating 2 expressions" in terminal.getvalue()
    assert terminal.getvalue().endswith("  \r")


def test_check(run, monkeypatch):
    argv = ["Li({1,1},{8/3,x})", "--at", "x=0.2", "--digits", "19", "--check"]
    assert output(run, *argv) == (
        "-0.8205920210842043836 - 0.7010261415046584210*I  # two methods agree to 19 digits\n"
    )
    assert json.loads(output(run, *argv, "--json"))[0]["agreeing_digits"] == 19
    crosscheck = evaluating.crosscheck
    monkeypatch.setattr(
        evaluating, "crosscheck", lambda *args: [crosscheck(*args)[0]._replace(digits=7)]
    )
    status, out, err = run(*argv)
    assert status == 1 and "agree to 7 digits" in out and "agree on only 7 digits" in err


def test_the_manuals_commands_print_what_it_shows(run):
    page = (ROOT / "docs" / "cli.rst").read_text()
    sessions = re.findall(r"(?m)^   \$ (?:echo '(.*)' \| )?sympy-mpl(.*)\n((?:   [^$].*\n)+)", page)
    assert len(sessions) == page.count("   $ ")
    for stdin, arguments, shown in sessions:
        _, out, err = run(*shlex.split(arguments), stdin=stdin.encode())
        assert out + err == textwrap.dedent(shown)


def test_at_overrides_a_rule(run):
    assert output(run, "{x -> 2, f -> x}", "--at", "x=5", "--digits", "2") == "x = 5.0\nf = 5.0\n"


def test_check_reports_no_agreement_where_both_methods_are_one(run):
    assert output(run, "Log[2]", "--check", "--digits", "3") == (
        "0.693  # not checked: it has no polylogarithm to evaluate\n"
    )
    assert json.loads(output(run, "Li(2,1/2)", "--check", "--json"))[0]["agreeing_digits"] is None


@pytest.mark.parametrize("text", ["Li(-40,-7/10)", "polylog(-40,-7/10)**1", "PolyLog[-40,-0.7]"])
def test_li_of_any_order(run, text):
    value, _, remark = output(run, text, "--check").partition("  # ")
    with mpmath.workdps(150):
        series = mpmath.fsum(k**40 * (mpmath.mpf(-7) / 10) ** k for k in range(1, 2000))
        assert_digits(parse(value), series, 15)
    assert remark == "two methods agree to 15 digits\n"


def test_exp_polar(run):
    assert output(run, "polylog(2, exp_polar(I*pi)/3)**1") == "-0.309033126487808\n"


def test_doubts_are_warnings_until_the_meaning_is_given(run):
    status, _, err = run("H(0,1)*x + H(1,0)", "--at", "x=1/2")
    assert status == 0 and err.count("\n") == 1
    assert err.startswith("sympy-mpl: warning: line 1: H(0,1)") and "--define" in err
    out = output(run, "H(0,1) + H(1,0)", "--at", "x=1/2", "--define", "H(*m)=H(m,x)")
    assert_digits(parse(out), -(sympy.log(2).evalf(30) ** 2), 15)
    assert (
        output(run, "{G[1,1,0]}", "--undefined", "G", "--to", "python") == "[Symbol('G[1,1,0]')]\n"
    )


def test_definitions_on_the_command_line(run):
    reverse = ["--define", "Li(m,x)=Li(reversed(m),reversed(x))", "--to", "python"]
    assert output(run, "Li[{1,2},{y,x}]", *reverse) == "Li([2, 1], [x, y])\n"
    chain = ["--define", "z=1/4", "--define", "f(a,*m,b)=a*z*G(m,b)", "--to", "python"]
    assert output(run, "f[2, 0, y, x]", *chain) == "G([0, y], x)/2\n"
    assert output(run, "x = 2; f(1)", "--define", "f(a)=a + x", "--digits", "2") == "x = 2.0\n3.0\n"


def test_definitions_in_a_file_are_applied(run):
    text = r"""
        g[x_] := f[1 - x] Subscript[\[Mu], 2]
        f[x_] := x^2; f[0] = 7; h[y_] := y
        x0 = f[3] + f[0]
    """
    at = ["--at", r"x=3,Subscript[\[Mu],2]=1/2", "--digits", "3"]
    assert output(run, textwrap.dedent(text), *at).splitlines() == [
        "g(x) = 2.00",
        "f(x) = 9.00",
        "f(0) = 7.00",
        "x0 = 16.0",
    ]
    assert output(run, "x = 5; f[x_] := x^2; f[2]", "--digits", "2") == "x = 5.0\n4.0\n"


def test_form_and_fortran(run):
    at = ["--at", "X=3,[ca-cf]=2,x=3", "--digits", "5"]
    assert output(run, "L F = [ca-cf]*[1-x]^-1*z2;", *at) == "F = -1.6449\n"
    # As hplog and CHAPLIN print them.
    assert output(run, "A = Hr2(0,1)\nB = Hi2(0,1)\nC = HPL2(0,1,X)", *at).splitlines() == [
        "a = 2.3202",
        "b = 1.0986",
        "c = 2.3202 + 3.4514*I",
    ]


def test_a_skipped_assignment_leaves_no_stale_value(run):
    status, out, err = run("a = 1; <<HPL`\nb = a", "--skip-errors", "--digits", "2")
    assert (status, out) == (0, "a = 1.0\nb = 1.0\n") and "warning: skipped line 1" in err
    status, out, err = run("a = 1; a = If[x, 2, 3]; b = a", "--skip-errors", "--digits", "2")
    assert (status, out) == (0, "a = 1.0\n") and "skipped b: no value for a" in err
