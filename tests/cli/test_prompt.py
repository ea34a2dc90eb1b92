"""The prompt: its language, and its behaviour on a pseudo-terminal."""

import io
import os
import re
import select
import subprocess
import sys
import textwrap

import pytest

from sympy_mpl import parse
from sympy_mpl.cli import main
from sympy_mpl.cli.options import parse_options
from sympy_mpl.cli.session import Session

from ..comparing import assert_close
from .test_command import PAPER_H, ROOT


def answers(*lines, options=()):
    session = Session(parse_options([*options, "unused"]))
    return [output for line in lines for output in session.run(line)]


def test_the_session_of_the_paper():
    exact, nielsen, multiple, digits, harmonic = answers(
        "Li(2,1);", "S(2,3,4.5);", "Li({2,2,1},{3.0,2.0,0.2});", "Digits=40;", "H({2,-1,3},8.7);"
    )
    assert (exact, digits) == ("Pi^2/6", "40")
    assert_close(parse(nielsen), parse("-1.5214058021507574768+1.7013776892289268546*I"), 1e-14)
    assert_close(parse(multiple), parse("-0.7890678826631402472+0.5791683703217281085*I"), 1e-14)
    assert_close(parse(harmonic), parse(PAPER_H), 1e-39)


def test_the_session_of_the_manual():
    manual = (ROOT / "docs" / "cli.rst").read_text(encoding="utf-8")
    lines = textwrap.dedent(re.search(r"   > .*?(?=   > quit)", manual, re.S)[0]).splitlines()
    typed = [line[2:] for line in lines if line[0] == ">"]
    assert answers(*typed) == [line for line in lines if line[0] != ">"]


@pytest.mark.parametrize(
    ("line", "want"),
    [
        ("Li(2,1/3)", "Li(2,1/3)"),
        ("evalf(Li(2,-1))", "-0.822467033424113"),
        ("Digits=5: evalf({Pi, x/3})", "{3.1416, 0.33333*x}"),
        ("x=0.1: y=3*x: Digits=30: y", "0.3" + "0" * 29),
        ("x=0.1: x=1/3: x", "1/3"),
        ("2: 3: 5: %^2 + %%*%%%", "31"),
        ("a=2: a=a+1: unassign(b); a", "3"),
        ("a=2: unassign('a'); a", "a"),
        ("subs(Li(2,x), x==1)", "Pi^2/6"),
        ("subs(x-2*y, {x==y, y==x})", "y-2*x"),
        ("diff(Li(3,x), x, 1)", "Li(2,x)/x"),
        ("series(Li(2,x), x==0, 3): series_to_poly(%*x): expand(%)", "x^2+x^3/4"),
        ("series(exp(x), x, 3) - series(cos(x), x, 3) + x^5", "x+x^2+Order(x^3)"),
        ("series(exp(x), x, 2): %^2", "1+2*x+Order(x^2)"),
        ("expand((1+x)**2)", "1+2*x+x^2"),
        ("simplify(Li(2,x)+Li(2,1-x)+log(x)*log(1-x))", "Pi^2/6"),
        ("integrate(Li(2,x)/x, x, 0, 1)", "zeta(3)"),
        ("integrate(1/(1+x^2), {x,0,oo})", "Pi/2"),
        ("PolyLog[2, -1] // N", "-Pi^2/12"),
        ("Li(1,1/2)  // a comment; with a semicolon", "log(2)"),
    ],
)
def test_a_line(line, want):
    (got,) = answers(line)
    assert parse(got, "ginac") == parse(want, "ginac")


def test_options_hold_at_the_prompt():
    options = ["--digits", "5", "--at", "x=1/2", "--define", "f(t)=Li(2,t)"]
    assert answers("evalf(f(x))", options=options) == ["0.58224"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1; Li(2,1/3", "column 6: this '\\(' is never closed"),
        ("%", "does not exist yet"),
        ("Digits=0", "Digits must be from 1"),
        ("x==2", "== is for subs"),
        ("{x==2}", "== is for subs"),
        ("Pi=3", "only a name"),
        ("f(x)=x", "only a name"),
        ("subs(x, 2)", "write subs"),
        ("diff(x)", "write diff"),
        ("x=2; diff(x^2, x)", "no variable"),
        ("subs(series(exp(x), x, 2), x==1)", "series_to_poly"),
        ("integrate(1/x, x, 0, 1)", "diverge"),
        ("__import__('os').getpid()", "expected"),
    ],
)
def test_an_error_names_its_cause(line, cause):
    with pytest.raises(ValueError, match=cause):
        answers(line)


@pytest.mark.parametrize("ending", ["quit", "quit;\n", "exit\n\n"])
def test_piped_input_may_end_in_quit(ending, capsys, monkeypatch):
    script = f"Li(2,-1);\n{ending}".encode()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(script)))
    assert main([]) == 0
    assert capsys.readouterr() == ("-0.822467033424113\n", "")


# Taking the terminal as the controlling one lets Ctrl-C through as a signal.
ON_TERMINAL = """
import fcntl, signal, sys, termios
fcntl.ioctl(0, termios.TIOCSCTTY, 0)
signal.signal(signal.SIGINT, signal.default_int_handler)
from sympy_mpl.cli import main
sys.exit(main([]))
"""


@pytest.mark.parametrize("leave", ["quit\n", pytest.param("\x04", marks=pytest.mark.slow)])
def test_on_a_terminal(leave):
    pty = pytest.importorskip("pty")
    pytest.importorskip("readline")
    ours, theirs = pty.openpty()
    process = subprocess.Popen(
        [sys.executable, "-c", ON_TERMINAL],
        **dict.fromkeys(["stdin", "stdout", "stderr"], theirs),
        cwd=ROOT,
        env={**os.environ, "TERM": "dumb", "INPUTRC": os.devnull},
        start_new_session=True,
    )

    def typed(keys, until="\n> "):
        os.write(ours, keys.encode())
        screen = ""
        while not screen.endswith(until):
            assert select.select([ours], [], [], 60)[0], screen
            screen += os.read(ours, 4096).decode().replace("\r", "")
        return screen

    try:
        typed("")
        assert "\n21\n" in typed("a = 21\n")
        assert "\n42\n" in typed("2*%\n")
        assert "\n84\n" in typed("\x1b[A\n")  # the line before
        assert "\n-21\n" in typed("a\x01-\n")  # Ctrl-A goes to the start
        assert "error:" in typed("Li(2,\n")
        typed("6*7; series(gamma(x), x==0, 60)\n", until="\n42\n")
        assert "interrupted" in typed("\x03")
        assert "\n22\n" in typed("a+1\n")
        os.write(ours, leave.encode())
        assert process.wait(60) == 0
    finally:
        process.kill()
        process.wait()
        os.close(ours)
        os.close(theirs)
