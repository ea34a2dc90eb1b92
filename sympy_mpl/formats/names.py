"""What a name, an indexed name or a call stands for."""

import re
from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import sympy
from sympy import Basic, Expr, Function, Lambda, Symbol, Tuple

from ..functions.arguments import as_scalar, is_list
from .ambiguities import ARGUMENT_LEFT_OUT, Doubts
from .construct.shortcuts import unevaluated
from .dialects import FORM, FORTRAN, GINAC, MAPLE, MATHEMATICA, Dialect
from .numerals import integer_text
from .text import Source

# What people type without a thought for the dialect.
_UNAMBIGUOUS = {name: GINAC.functions[name] for name in ("Li2", "Li3")}
_UNAMBIGUOUS |= {name: MAPLE.functions[name] for name in ("ln", "polylog", "Complex")}
_NAMED_CHARACTER = re.compile(r"\\\[(Capital|Curly|)([A-Za-z]+)\]")
_NAMED_CONSTANTS = {
    "\\[Pi]": sympy.pi,
    "\\[ImaginaryI]": sympy.I,
    "\\[ExponentialE]": sympy.E,
    "\\[Infinity]": sympy.oo,
}
_NAMED_OPERATORS = {"Times", "Divide", "InvisibleTimes", "Equal", "Sqrt"}
# In these, the known names have their usual meaning.
_KNOWN_CONTEXTS = {"Global", "System", "HPL", "PolyLogTools", "HarmonicSums"}
# The left side of f[x_] := ... or f[0, x_] = ...
_DEFINITION = re.compile(
    rf"(?:^|;)[ \t]*({MATHEMATICA.identifier})\[((?:[^\[\]=;]|\\\[\w+\]){{1,999}})\]\s*:?=(?!=)",
    re.M,
)
_FORM_LISTS = {"H", "G", "Li", "zeta"}
# FORM needs brackets around these names of other systems.
FOREIGN_NAME = re.compile(r"[^\W\d]\w*(?:_\w*|(?:\[[-\w,]+\])+)|_\w*")


def plain_name(name: str) -> str:
    r"""`name` without blanks, and with ``\[Epsilon]`` as ``epsilon``, as SymPy spells it."""
    return _NAMED_CHARACTER.sub(_character_name, "".join(name.split()))


class Names:
    """The names of one text. Each distinct name and call is built once."""

    def __init__(
        self, source: Source, dialect: Dialect, detected: bool, meanings: Mapping[Any, Any]
    ) -> None:
        self._source, self._dialect = source, dialect
        self._functions = dialect.functions
        constants = dialect.constants | _NAMED_CONSTANTS
        if detected:
            constants |= {"pi": sympy.pi, "Pi": sympy.pi}
            if dialect.call == "(" and dialect is not FORTRAN:
                self._functions = _UNAMBIGUOUS | dialect.functions
        given = {self.spelling(name): _meaning(name, entry) for name, entry in meanings.items()}
        is_patterned = dialect is MATHEMATICA and "_" in source.code
        definitions = _DEFINITION.findall(source.code) if is_patterned else []
        # With integer arguments too, these are calls and not indexed names.
        self._defined = {name for name, arguments in definitions if "_" in arguments}
        self._doubts = Doubts(source, dialect)
        own = self._doubts.names_of_the_author(given)
        own |= {name for name, args in definitions if all("_" in x for x in args.split(","))}
        # None, a value or a callable, in place of what the dialect makes of a name.
        self.meanings: dict[str, Any] = dict.fromkeys(map(plain_name, own)) | given
        self.constants = {k: v for k, v in constants.items() if plain_name(k) not in self.meanings}
        self._values = dict(self.constants)
        self._classes: dict[str, type] = {}
        self._spellings: dict[str, str] = {}
        self._calls: dict[tuple[Any, ...], Any] = {}

    def spelling(self, name: Any) -> str:
        """A name that the user gives, as the text's own are spelled."""
        if not isinstance(name, (str, Symbol, sympy.FunctionClass)):
            raise TypeError(f"each key of names must be a string, not {type(name).__name__}")
        return plain_name(str(name).lower() if self._dialect is FORTRAN else str(name))

    def without_context(self, name: str) -> str:
        """Mathematica's ``Package`x`` as ``x``, unless that is the name of something else."""
        context, _, short = name.rpartition("`")
        is_known = short in self._functions or short in self.constants
        if context in _KNOWN_CONTEXTS or not (is_known or self._contexts[short] > 1):
            return short
        return name

    def value(self, name: str) -> Any:
        if name not in self._values:
            plain = self._spelled_out(name)
            meaning = self.meanings.get(plain)
            self._values[name] = meaning if _is_value(meaning) else Symbol(plain)
        return self._values[name]

    def call(self, name: str, arguments: tuple[Any, ...], position: int) -> Any:
        meaning = self.meanings.get(plain_name(name)) if self.meanings else None
        if meaning is not None:
            if _is_value(meaning):
                raise ValueError(f"{name} is called here, but is given a value and no function")
            return _value(
                meaning(*self._with_lists(arguments)), f"what the function for {name} returns"
            )
        if name not in self._functions:
            return self._undefined(name, arguments)
        key = (name, *arguments)
        value = self._calls.get(key)
        if value is None:
            value = self._calls[key] = self.build(name, arguments, position)
        return value

    def build(self, name: str, arguments: tuple[Any, ...], position: int) -> Any:
        """The call as the dialect understands it."""
        is_known = name not in self.meanings and self._is_known(name, arguments)
        if is_known and name in ("G", "H"):
            is_known = self._doubts.accepts(name, arguments, position)
        if not is_known:
            return self._undefined(name, arguments)
        arguments = self._with_lists(arguments) if name in _FORM_LISTS else arguments
        shapes = "".join(map(_shape, arguments))
        forms = self._functions[name]
        for form in forms:
            if form.shapes.fullmatch(shapes):
                return form.build(*arguments)
        usages = " or ".join(f"({form.usage})" for form in forms)
        if self._dialect.lists[:1] == "{":
            usages = usages.replace("[", "{").replace("]", "}")
        if name == "H" and all(x.is_Integer for x in arguments):
            usages += f"; {ARGUMENT_LEFT_OUT}"
        raise ValueError(
            f"{name} takes the arguments {usages}; if it is the author's own function, "
            f'give names={{"{name}": None}} or --undefined {name}'
        )

    def is_function(self, name: str, arguments: tuple[Any, ...]) -> bool:
        """Whether ``name[arguments]`` is a call even if the arguments are integers."""
        plain = plain_name(name) if self.meanings else name
        if name in self._defined or plain not in self.meanings:
            return name in self._defined or self._is_known(name, arguments)
        return self.meanings[plain] is not None and not _is_value(self.meanings[plain])

    def indexed(self, name: str, indices: tuple[Any, ...]) -> str:
        """The name of the symbol ``name[indices]``."""
        if not all(isinstance(i, Expr) and (i.is_Integer or i.is_Symbol) for i in indices):
            raise ValueError(f"the indices of {name} must be integers or names")
        texts = (integer_text(i.p) if i.is_Integer else i.name for i in indices)
        return f"{name}[{','.join(texts)}]"

    def _undefined(self, name: str, arguments: tuple[Any, ...]) -> Expr:
        if name not in self._classes:
            self._classes[name] = Function(self._spelled_out(name))
        return unevaluated(self._classes[name], arguments)

    def _is_known(self, name: str, arguments: tuple[Any, ...]) -> bool:
        # G[x] is far more often the author's own function than the empty word.
        if name in ("G", "H") and len(arguments) == 1 and self._dialect in (MATHEMATICA, FORM):
            return self._dialect is FORM and name == "H" and arguments[0].is_Integer
        return name in self._functions

    def _with_lists(self, arguments: tuple[Any, ...]) -> tuple[Any, ...]:
        """With FORM's ``R(...)`` as a list. FORM prints an empty one as ``R``."""
        if self._dialect is not FORM:
            return arguments
        if len(arguments) == 2 and arguments[0] == Symbol("R"):
            return Tuple(), arguments[1]
        return tuple(Tuple(*x.args) if type(x).__name__ == "R" else x for x in arguments)

    @cached_property
    def _contexts(self) -> Counter[str]:
        """In how many contexts each short name occurs."""
        names = {
            name.rpartition("`") for name in re.findall(MATHEMATICA.identifier, self._source.code)
        }
        return Counter(
            short
            for _, short in {("" if c in _KNOWN_CONTEXTS else c, short) for c, _, short in names}
        )

    def _spelled_out(self, name: str) -> str:
        strange = next((c for c in name if not c.isascii() and not c.isalpha()), None)
        if strange:
            raise ValueError(f"a name cannot hold the character {strange!r}")
        plain = plain_name(name)
        if name[0] == "[" and FOREIGN_NAME.fullmatch(plain[1:-1]):
            plain = plain[1:-1]
        other = self._spellings.setdefault(plain, name)
        if other != name:
            raise ValueError(f"{name} and {other} would both be named {plain}; rename one")
        return plain


def _meaning(name: Any, meaning: Any) -> Any:
    if meaning is None or isinstance(meaning, Lambda):
        return meaning
    if callable(meaning) and not isinstance(meaning, Basic):
        return meaning
    return _value(meaning, f"the value for {name} in names")


def _value(value: Any, what: str) -> Any:
    if is_list(value):
        return [_value(entry, what) for entry in value]
    value = as_scalar(value, what)
    if value.is_commutative is False:
        raise TypeError(f"{what} must commute")
    return value


def _is_value(meaning: Any) -> bool:
    return isinstance(meaning, (Expr, list)) and not isinstance(meaning, Lambda)


def _character_name(match: re.Match[str]) -> str:
    style, letter = match.groups()
    if letter in _NAMED_OPERATORS or re.search("Space|Line|Dot|Arrow|Dash|Bracket", letter):
        raise ValueError(f"{match[0]} is not a letter; save the expression in InputForm")
    if style == "Capital":
        return letter
    return ("var" if style else "") + letter[0].lower() + letter[1:]


def _shape(argument: Any) -> str:
    if type(argument) is not Tuple:
        return "rule" if type(argument).__name__ == "Rule" else "x"
    return "n" if any(type(entry) is Tuple for entry in argument.args) else "l"
