"""The type, the line and the column of the readers' errors."""

import pickle

import pytest

from sympy_mpl import ParseError, TooLargeError, parse, read
from sympy_mpl.formats import text as text_module


def error_of(reader, *args, **options):
    with pytest.raises(ParseError) as caught:
        reader(*args, **options)
    return caught.value


@pytest.mark.parametrize(
    ("text", "dialect", "place", "is_too_large"),
    [
        ("a +\n  * b", None, (2, 3), False),
        ("a = 1;\nb = 2 +* 3;\nc = 4;", None, (2, 8), False),
        ("1 + \\\n2 + Li2(1, 2)", None, (2, 5), False),
        ("x\n  (* open", None, (2, 3), False),
        ("\na = std::log(x);", None, (2, 5), False),
        ("      f = 1d0\n     &  + * x", "fortran", (2, 11), False),
        ("L F = x\n  + ;", "form", (2, 5), False),
        ("{f[10^5000] -> 1/x,\n f[10^5000] -> 2}", None, (2, 2), False),
        ("a = 1;\nb = 9^(9^9);", None, (2, 6), True),
        ("Module[{y = 9^(9^9)}, y]", None, (1, 14), True),
        ("x + H({10^9}, x)", None, (1, 5), True),
    ],
)
def test_place_and_type_survive_a_file_and_a_pickle(text, dialect, place, is_too_large, tmp_path):
    path = tmp_path / "result.txt"
    path.write_text(text)
    in_text, in_file = error_of(parse, text, dialect), error_of(read, path, dialect)
    restored = pickle.loads(pickle.dumps(in_file))
    assert str(restored) == f"{path}: {in_text}"
    for error in (in_text, in_file, restored):
        assert (error.line, error.column) == place
        assert isinstance(error, TooLargeError) == is_too_large


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "utf-32", "utf-8-sig"])
def test_a_file_that_breaks_off_inside_a_character(encoding, tmp_path):
    path = tmp_path / "result.txt"
    path.write_bytes("x +\r\ny*\u03b5".encode(encoding)[:-1])
    error = error_of(read, path)
    assert (error.line, error.column) == (2, 3)


def test_a_text_that_is_too_long(monkeypatch, tmp_path):
    monkeypatch.setattr(text_module, "MAX_CHARACTERS", 6)
    path = tmp_path / "result.txt"
    path.write_bytes(b"x +\ny + z")
    for error in (error_of(parse, "x +\ny + z"), error_of(read, path)):
        assert isinstance(error, TooLargeError) and (error.line, error.column) == (2, 3)


def test_an_operator_in_a_name_beside_the_users_names():
    error = error_of(parse, r"1 + \[Times][2]", names={"f": None})
    assert (error.line, error.column) == (1, 5)


@pytest.mark.parametrize("options", [{"dialect": "reduce"}, {"errors": "ignore"}])
def test_a_bad_option_is_no_fault_of_the_text(options):
    with pytest.raises(ValueError) as caught:
        parse("x", **options)
    assert not isinstance(caught.value, ParseError)
