"""One statement that cannot be read does not lose the others."""

import pytest
import sympy
from sympy import Function, log

from sympy_mpl import ParseError, parse

a, b, x = sympy.symbols("a b x")
BOTH = {a: log(x), b: 2}


@pytest.mark.parametrize(
    ("text", "lines", "value"),
    [
        ('<<HPL`\n\na = Log[x];\nPrint["(* ; ["]\nb = 2\nSeries[a, {x, 0, 1}]', "1, 4, 6", BOTH),
        ("a = Log[x]\nf[x_] := Module[{y},\n y = 1;\n Do[y++, {3}];\n y\n]\nb = 2", "2-6", BOTH),
        ("a = Log[x]\nc = x /. \n {x -> 1}\n + 3\nb = 2", "2-4", BOTH),
        ("a = Log[x];\nc = (1 + f[x];\nb = 2;", "2", BOTH),
        ("a = Log[x];\nc = 1 + x);\nb = 2;", "2", BOTH),
        ("a = Log[x];\nb = 2;\nb = 3;", "3", BOTH),
        ("a = Log[x];\nc = 9^9^9^9;\nb = 2;", "2", BOTH),
        ('Get["p"]\nLog[x]\nPrint[x]', "1, 3", log(x)),
        ("x = 1\n" + "f[a] + " * 20 + "b", "1", 20 * Function("f")(a) + b),
        (
            "with(plots):\na := ln(x):\nf := proc(y) local c;\n if y > 0 then c := 1; end if;\n"
            "end proc:\nfor i to 3 do b := i; od;\nb := 2;",
            "1, 3-5, 6",
            BOTH,
        ),
        ("import os\na = log(x)\nif a:\n    b = 3\nelse:\n    b = 4\nb = 2", "1, 3-6", BOTH),
        (
            "L a = ln_(x);\n#do i = 1, 3\nL c = 1;\n#enddo\n"
            "repeat;\n id x = 1;\nendrepeat;\nL b = 2;",
            "2-4, 5-7",
            BOTH,
        ),
        (
            "a = dlog(x)\nif (x .gt. 1d0) then\n c = 1\nelse\n c = 2\nend if\ndo 10 i = 1, 3\n"
            " d = i\n10 continue\nb = 2",
            "2-6, 7-9",
            BOTH,
        ),
        # No part of a sum passes for the whole.
        ("a = dlog(x)\nf = 1d0\nif (x > 1) f = f + 1\nf = f + x\nc = f\nb = 2", "3, 4, 5", BOTH),
        ("a = dlog(x)\nf = 1d0\nf = f + ?\nb = 2", "3", BOTH),
    ],
)
def test_the_rest_is_read_with_one_warning(text, lines, value):
    with pytest.raises(ParseError, match='errors="skip" or --skip-errors'):
        parse(text)
    with pytest.warns(UserWarning, match=rf"^skipped lines? {lines} \(line \d") as caught:
        assert parse(text, errors="skip") == value
    assert len(caught) == 1


def test_a_text_with_nothing_to_read_is_refused():
    with pytest.raises(ParseError, match="line 1, column 1: '<<' belongs to a program"):
        parse("<<HPL`\nPrint[1]", errors="skip")
