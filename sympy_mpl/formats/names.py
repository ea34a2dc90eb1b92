"""Resolving the names and calls of a text to symbols, constants and functions."""

import re
from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import sympy
from sympy import Basic, Expr, Function, Lambda, Symbol, Tuple

from ..functions.arguments import as_scalar, is_list
from . import vocabulary
from .ambiguities import ARGUMENT_LEFT_OUT, Ambiguities
from .construct.arrays import SparseArrays
from .construct.shortcuts import unevaluated
from .dialects import FORM, FORTRAN, GINAC, MAPLE, MATHEMATICA, Dialect
from .numerals import integer_text
from .text import SourceText

# Names that are known in any dialect with round brackets, if the user did not choose one.
_UNAMBIGUOUS = {name: GINAC.functions[name] for name in ("Li2", "Li3")}
_UNAMBIGUOUS |= {name: MAPLE.functions[name] for name in ("ln", "polylog", "Complex")}
_NAMED_CHARACTER = re.compile(r"\\\[(Capital|Curly|)([A-Za-z]+)\]")
_NAMED_CONSTANTS = {
    "\\[Pi]": sympy.pi,
    "\\[ImaginaryI]": sympy.I,
    "\\[ExponentialE]": sympy.E,
    "\\[Infinity]": sympy.oo,
    "\\[ImaginaryJ]": sympy.I,
    "\\[Degree]": sympy.pi / 180,
}
# The characters that Mathematica writes by name and allows in a symbol. Any other is an operator
# or a space.
_LETTER = re.compile(
    r"(?:Formal)?(?:Script|Gothic|DoubleStruck)?(?:Capital)?(?:Curly|Final)?(?:Capital)?"
    r"(?:Alpha|Beta|Gamma|Delta|Epsilon|Zeta|Eta|Theta|Iota|Kappa|Lambda|Mu|Nu|Xi|Omicron|Pi|Rho"
    r"|Sigma|Tau|Upsilon|Phi|Chi|Psi|Omega|Digamma|Koppa|Stigma|Sampi|Eth|Thorn|AE|OE|SZ"
    r"|[A-Z](?:Acute|Grave|Hat|Tilde|DoubleDot|DoubleAcute|Ring|Bar|Cup|Hacek|Cedilla|Slash)?)"
    r"|(?:Script|Gothic|DoubleStruck)(?:Zero|One|Two|Three|Four|Five|Six|Seven|Eight|Nine)"
    r"|(?:Script)?Dotless[IJ]|Aleph|Bet|Gimel|Dalet|Micro|Angstrom|Mho|WeierstrassP|EmptySet"
    r"|(?:Double)?(?:Prime|Dagger)|Bullet|Flat|Natural|Sharp|(?:Club|Diamond|Heart|Spade)Suit"
    r"|(?:Filled|Empty)(?:Very)?(?:Small)?(?:Circle|Square|Diamond|Rectangle|(?:Up|Down)Triangle)"
    r"|(?:Five|Six)PointedStar|Infinity|Degree|Imaginary[IJ]|ExponentialE"
)
# In these, the known names have their usual meaning.
_KNOWN_CONTEXTS = {"Global", "System", "HPL", "PolyLogTools", "HarmonicSums"}
# The left side of f[x_] := ... or f[0, x_] = ...
_DEFINITION = re.compile(
    rf"(?:^|;)[ \t]*({MATHEMATICA.identifier})\[((?:[^\[\]=;]|\\\[\w+\]){{1,999}})\]\s*:?=(?!=)",
    re.M,
)
# The functions whose arguments FORM writes as lists, R(...).
_FORM_LISTS = {"H", "G", "Li", "zeta", "HarmonicSum"}
# FORM needs brackets around these names of other systems.
FOREIGN_NAME = re.compile(r"[^\W\d]\w*(?:_\w*|(?:\[[-\w,]+\])+)|_\w*")


def plain_name(name: str) -> str:
    r"""`name` without blanks, and with ``\[Epsilon]`` as ``epsilon``, as SymPy spells it."""
    return _NAMED_CHARACTER.sub(_character_name, "".join(name.split()))


class NameResolver:
    """Gives the SymPy value of each name and call in one text, and caches it.

    The user's `meanings` come before the dialect's vocabulary. Any other name becomes a symbol or
    an undefined function. `detected` says that the user chose no dialect, so a few more names are
    known.
    """

    def __init__(
        self, source: SourceText, dialect: Dialect, detected: bool, meanings: Mapping[Any, Any]
    ) -> None:
        self._source, self._dialect = source, dialect
        self._functions = dialect.functions
        constants = dialect.constants | _NAMED_CONSTANTS
        if detected:
            constants |= {"pi": sympy.pi, "Pi": sympy.pi}
            if dialect.call == "(" and dialect is not FORTRAN:
                self._functions = _UNAMBIGUOUS | dialect.functions
                if "zetamult" in source.code or "polylogmult" in source.code:
                    self._functions |= vocabulary.PARI
                    constants |= {"Euler": sympy.EulerGamma}
        given = {self.spelling(name): _meaning(name, entry) for name, entry in meanings.items()}
        definitions = _mathematica_definitions(source) if dialect is MATHEMATICA else []
        # With integer arguments too, these are calls and not indexed names.
        self._defined = {name for name, arguments in definitions if "_" in arguments}
        self._ambiguities = Ambiguities(source, dialect)
        own = self._ambiguities.redefined_names(given)
        own |= {name for name, args in definitions if all("_" in x for x in args.split(","))}
        # None, a value or a callable, in place of what the dialect makes of a name.
        self.meanings: dict[str, Any] = dict.fromkeys(map(plain_name, own)) | given
        self.constants = {k: v for k, v in constants.items() if plain_name(k) not in self.meanings}
        self._values = dict(self.constants)
        self._classes: dict[str, type] = {}
        self._spellings: dict[str, str] = {}
        self._calls: dict[tuple[Any, ...], Any] = {}
        self._arrays = SparseArrays()

    def spelling(self, name: Any) -> str:
        """A name that the user gave, normalised as the names of the text are."""
        if not isinstance(name, (str, Symbol, sympy.FunctionClass)):
            raise TypeError(f"each key of names must be a string, not {type(name).__name__}")
        return plain_name(str(name).lower() if self._dialect is FORTRAN else str(name))

    def without_context(self, name: str) -> str:
        """A Mathematica name without its package prefix, unless it would then clash."""
        context, _, short = name.rpartition("`")
        is_known = short in self._functions or short in self.constants
        if context in _KNOWN_CONTEXTS or not (is_known or self._contexts[short] > 1):
            return short
        return name

    def form_builtin(self, name: str) -> str:
        """A name of FORM's own, such as ``PI_``, in lower case; any other name as it is."""
        lower = name.lower()
        is_builtin = lower in self._functions or lower in self._dialect.constants
        return lower if is_builtin and name not in self.meanings else name

    def has_value(self, name: str) -> bool:
        """Whether the user has replaced this name by a value, and not merely renamed it."""
        meaning = self.meanings.get(name)
        return _is_value(meaning) and not isinstance(meaning, Symbol)

    def value(self, name: str) -> Any:
        """The value of a name that is not called: a constant, the user's value or a symbol."""
        if name not in self._values:
            plain = self._spelled_out(name)
            meaning = self.meanings.get(plain)
            self._values[name] = meaning if _is_value(meaning) else Symbol(plain)
        return self._values[name]

    def call(self, name: str, arguments: tuple[Any, ...], position: int) -> Any:
        """The value of ``name(*arguments)``, by the user's meaning or else the dialect's."""
        meaning = self.meanings.get(plain_name(name)) if self.meanings else None
        if meaning is not None:
            if _is_value(meaning):
                raise ValueError(f"{name} is called here, but is given a value and no function")
            return _value(
                meaning(*self._with_lists(arguments)), f"what the function for {name} returns"
            )
        if name == "SparseArray" and self._dialect is MATHEMATICA and name not in self.meanings:
            return self._arrays.dense(*arguments)
        if name not in self._functions or name in self.meanings:
            return self._undefined(name, arguments)
        key = (name, *arguments)
        value = self._calls.get(key)
        if value is None:
            value = self._calls[key] = self.build(name, arguments, position)
        return value

    def build(self, name: str, arguments: tuple[Any, ...], position: int) -> Any:
        """The value of a call by the dialect's vocabulary, without the cache."""
        is_known = name not in self.meanings and self._is_known(name, arguments)
        if is_known and name in ("G", "H"):
            is_known = self._ambiguities.accepts(name, arguments, position)
        if not is_known:
            return self._undefined(name, arguments)
        arguments = self._with_lists(arguments) if name in _FORM_LISTS else arguments
        shapes = "".join(map(_shape, arguments))
        signatures = self._functions[name]
        for signature in signatures:
            if signature.shapes.fullmatch(shapes):
                value = signature.build(*arguments)
                return self._undefined(name, arguments) if value is None else value
        usages = " or ".join(f"({signature.usage})" for signature in signatures)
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
        """A call of the undefined SymPy function of this name."""
        if name not in self._classes:
            self._classes[name] = Function(self._spelled_out(name))
        return unevaluated(self._classes[name], arguments)

    def _is_known(self, name: str, arguments: tuple[Any, ...]) -> bool:
        """Whether the dialect's vocabulary has a meaning for this call."""
        # G[x] is far more often the author's own function than the empty word.
        if name in ("G", "H") and len(arguments) == 1 and self._dialect in (MATHEMATICA, FORM):
            return self._dialect is FORM and name == "H" and arguments[0].is_Integer
        if name in vocabulary.UNDEFINED_IF_UNFIT or (name, self._dialect) == ("Hlog", MATHEMATICA):
            arguments = self._with_lists(arguments) if name in _FORM_LISTS else arguments
            shapes = "".join(map(_shape, arguments))
            return any(usage.shapes.fullmatch(shapes) for usage in self._functions.get(name, ()))
        return name in self._functions

    def _with_lists(self, arguments: tuple[Any, ...]) -> tuple[Any, ...]:
        """The arguments, with FORM's ``R(...)`` as a list. FORM prints an empty one as ``R``."""
        if self._dialect is not FORM:
            return arguments
        if len(arguments) == 2 and arguments[0] == Symbol("R"):
            return Tuple(), arguments[1]
        return tuple(Tuple(*x.args) if type(x).__name__ == "R" else x for x in arguments)

    @cached_property
    def _contexts(self) -> Counter[str]:
        """For each short name, the number of Mathematica contexts in which it occurs."""
        distinct = set()
        for name in set(re.findall(MATHEMATICA.identifier, self._source.code)):
            context, _, short = name.rpartition("`")
            distinct.add(("" if context in _KNOWN_CONTEXTS else context, short))
        return Counter(short for _, short in distinct)

    def _spelled_out(self, name: str) -> str:
        """The SymPy name for a name in the text. Refuses two that would become the same."""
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


def _mathematica_definitions(source: SourceText) -> list[tuple[str, str]]:
    """The name and the text of the arguments on the left of each definition."""
    if "_" not in source.code:
        return []
    found = (match.groups() for match in _DEFINITION.finditer(source.code))
    # The parser refuses the others when it comes to them.
    return [(name, args) for name, args in found if not _has_named_operator(name)]


def _has_named_operator(name: str) -> bool:
    r"""Whether a name holds a character such as ``\[Times]``, which is no letter."""
    return not all(_LETTER.fullmatch("".join(parts)) for parts in _NAMED_CHARACTER.findall(name))


def _meaning(name: Any, meaning: Any) -> Any:
    """An entry of the user's `names`, checked: None, a callable, an expression or a list."""
    if meaning is None or isinstance(meaning, Lambda):
        return meaning
    if callable(meaning) and not isinstance(meaning, Basic):
        return meaning
    return _value(meaning, f"the value for {name} in names")


def _value(value: Any, what: str) -> Any:
    """The user's value as a SymPy expression or a nested list. `what` names it in an error."""
    if is_list(value):
        return [_value(entry, what) for entry in value]
    value = as_scalar(value, what)
    if value.is_commutative is False:
        raise TypeError(f"{what} must commute")
    return value


def _is_value(meaning: Any) -> bool:
    """Whether a meaning is an expression or a list, as opposed to None or a function."""
    return isinstance(meaning, (Expr, list)) and not isinstance(meaning, Lambda)


def _character_name(match: re.Match[str]) -> str:
    r"""The SymPy spelling of a matched character: Delta for ``\[CapitalDelta]``."""
    style, letter = match.groups()
    if not _LETTER.fullmatch(style + letter):
        raise ValueError(f"{match[0]} is not a letter; save the expression in InputForm")
    if style == "Capital":
        return letter
    return ("var" if style else "") + letter[0].lower() + letter[1:]


def _shape(argument: Any) -> str:
    """The kind of an argument: "x" for an expression, "l" a list, "n" a nested list, or "rule"."""
    if type(argument) is not Tuple:
        return "rule" if type(argument).__name__ == "Rule" else "x"
    return "n" if any(type(entry) is Tuple for entry in argument.args) else "l"
