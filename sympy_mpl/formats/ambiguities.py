"""Warnings about names and numbers that mean different things to different authors."""

import re
from collections.abc import Container
from typing import Any

from .dialects import FORM, FORTRAN, MATHEMATICA, Dialect
from .text import SourceText

# The longest word of integers that is taken for a constant without a warning. Weight 8 is that of
# four loops, while an integral family of two loops already has nine or more indices.
_MAX_CONSTANT_WEIGHT = 8
# The characters of a call that a warning quotes: most of a line.
_MAX_QUOTED = 60
ARGUMENT_LEFT_OUT = (
    'if its argument x is left out, give names={"H": lambda *m: H(m, x)} '
    "or --define 'H(*m)=H(m,x)'"
)
_S_OF_INTEGERS = re.compile(r"S(?<![\w`]S)[(\[]((?:\s*-?\d+\s*,)+)[^,()\[\]]+[)\]]")


def warn_of_fortran_exponent(source: SourceText) -> None:
    """Warn if a number such as 2d-4 is the only reason to take the text for Fortran."""
    number = re.search(r"(?<![\w.])(\d+)d([-+]\d+)\b(?!\s*\*)", source.code)
    if number and not re.search(FORTRAN.distinctive + r"|\dd0\b|^ {6}", source.text):
        warning = (
            f"{number[0]} is read as Fortran's {number[1]}e{number[2]}; name the dialect, which "
            f'is "mathematica" for {number[1]}*d{number[2]}'
        )
        source.warn("exponent", number.start(), warning)


class Ambiguities:
    """Decides whether G, H, S and z2, z3... have their usual meaning in a text, and warns."""

    def __init__(self, source: SourceText, dialect: Dialect) -> None:
        self._source, self._dialect = source, dialect
        self._with_argument: dict[str, bool] = {}

    def accepts(self, name: str, args: tuple[Any, ...], position: int) -> bool:
        """Whether to read this call of G or H as a polylogarithm. Warns if that is doubtful."""
        if not args or not all(x.is_Integer for x in args[:-1]):
            return True
        if name == "G":
            self._warn_of_labels(args, position)
            return True
        is_form, last = self._dialect is FORM, args[-1]
        is_index = last in (-1, 0, 1) and len(args) > 1
        if is_index and self._dialect is MATHEMATICA and last != 0:
            # H[0,1,1] is the usual way to write a constant, but few write log(1) or a divergence.
            is_index = (args[0] == last or not any(args[:-1])) and not self._has_argument("H")
        if last.is_Integer and (is_form or is_index):
            reading = "is left undefined" if is_form else f"is read as a function at {last}"
            warning = f"{self._shown(name, args)} {reading}; {ARGUMENT_LEFT_OUT}"
            self._source.warn("argument", position, warning)
            return not is_form
        if self._dialect is MATHEMATICA and any(abs(m.p) > 1 for m in args[:-1]):
            warning = (
                f"in {self._shown(name, args)}, an index m is read as m - 1 zeros and a 1, but "
                'HarmonicSums means the letter m; confirm the reading with names={"H": lambda *m: '
                'H(m[:-1], m[-1])}, or give names={"H": None} or --undefined H'
            )
            self._source.warn("letters", position, warning)
        return True

    def redefined_names(self, given: Container[str]) -> set[str]:
        """The built-in names that this text evidently uses for something else.

        There is no warning about the names in `given`, whose meaning the user has stated.
        """
        if self._dialect is FORTRAN:
            assigned = r"(?:^|[;:,(])\s*(\w+)\s*(?:\([^()=;]*\)\s*)?=(?!=)"
            return set(re.findall(assigned, self._source.code))
        if self._dialect is FORM:
            return self._numbered_variables(given)
        return {"S"} if "S" not in given and self._has_harmonic_sums() else set()

    def _warn_of_labels(self, args: tuple[Any, ...], position: int) -> None:
        """Warn if a G of integers looks like the label of a Feynman integral."""
        last = args[-1]
        if not last.is_Integer or len(args) < 2:
            return
        is_divergent = len(args) > 2 and args[0] == last
        is_unusual = last.p < 0 or is_divergent or len(args) > _MAX_CONSTANT_WEIGHT + 1
        if last.p == 0 or (is_unusual and not self._has_argument("G")):
            warning = (
                f"{self._shown('G', args)} is read as a polylogarithm at {last}; if it labels "
                'an integral, give names={"G": None} or --undefined G'
            )
            self._source.warn("labels", position, warning)

    def _has_argument(self, name: str) -> bool:
        """Whether some call of G or H holds more than integers, and so is surely a function."""
        if name not in self._with_argument:
            call = re.search(rf"\b{name}[(\[][-\d,\s]*[^-\d,\s\])]", self._source.code)
            self._with_argument[name] = call is not None
        return self._with_argument[name]

    def _numbered_variables(self, given: Container[str]) -> set[str]:
        """The names z2, z3... if the text also has z1, and else none.

        There is no zeta(1), so beside z1 they are variables and not zeta values.
        """
        first, other = (re.search(rf"\bz{n}\b", self._source.code) for n in ("1", "[2-9]"))
        if not first or not other:
            return set()
        if other[0] not in given:
            warning = (
                f"beside z1, {other[0]} is read as a symbol; say what it is with "
                f'names={{"{other[0]}": zeta({other[0][1]})}} or --define, or with --undefined'
            )
            self._source.warn("z1", other.start(), warning)
        return {name for name in self._dialect.constants if name[0] == "z"}

    def _has_harmonic_sums(self) -> bool:
        """Whether the text uses S for harmonic sums. Warns if some call could be Nielsen's.

        Nielsen's S has exactly two indices, and no negative one.
        """
        calls = list(_S_OF_INTEGERS.finditer(self._source.code))
        alike = [call for call in calls if call[1].count(",") == 2]
        if len(alike) == len(calls) and not any("-" in call[1] for call in calls):
            return False
        if alike:
            call = alike[0]
            warning = (
                f"{' '.join(call[0].split())} stands among harmonic sums, so S is left undefined "
                'and is not Nielsen\'s S; confirm that with names={"S": None} or --undefined S'
            )
            self._source.warn("sums", call.start(), warning)
        return True

    def _shown(self, name: str, args: tuple[Any, ...]) -> str:
        """The text of a call, shortened for a warning."""
        text = ",".join(map(str, args))
        if len(text) >= _MAX_QUOTED:
            text = text[: _MAX_QUOTED - len("...")] + "..."
        return f"{name}[{text}]" if self._dialect is MATHEMATICA else f"{name}({text})"
