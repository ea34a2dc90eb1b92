"""The comparison of a doctest's output, which ignores the order of the terms in a sum.

SymPy's versions print the same sum in different orders. Nothing is evaluated or simplified here,
so an example still has to show the very terms and digits that are printed.
"""

import ast
import doctest


class TermOrderChecker(doctest.OutputChecker):
    """Accepts what doctest accepts, and also the same output with its sums in another order."""

    def check_output(self, want, got, optionflags):
        if super().check_output(want, got, optionflags):
            return True
        if optionflags & doctest.NORMALIZE_WHITESPACE:
            want, got = " ".join(want.split()), " ".join(got.split())
        return _canonical_lines(want) == _canonical_lines(got)


def _canonical_lines(output):
    """Each line as a syntax tree with sorted sums, or unchanged if it is no Python expression."""
    lines = []
    for line in output.splitlines():
        try:
            tree = ast.parse(line, mode="eval")
        except SyntaxError:
            lines.append(line)
        else:
            # The tree would lose whatever follows a '#'.
            lines.append((_canonical(tree.body, line), line.partition("#")[2]))
    return lines


def _canonical(node, line):
    """A syntax tree as nested tuples, in which the terms of each sum are sorted."""
    if isinstance(node, list):
        return tuple(_canonical(entry, line) for entry in node)
    if not isinstance(node, ast.AST):
        return node
    if isinstance(node, ast.Constant):
        # As text, since the values of 0.50 and 0.5 are equal, as are those of long decimals.
        return ast.get_source_segment(line, node)
    if _is_operation(node, ast.Add, ast.Sub):
        terms = ((sign, _canonical(term, line)) for sign, term in _signed_terms(node))
        return "sum", *sorted(terms, key=repr)
    return type(node).__name__, *(_canonical(part, line) for _, part in ast.iter_fields(node))


def _signed_terms(node):
    """The pairs (1 or -1, term) of a sum."""
    while _is_operation(node, ast.Add, ast.Sub):
        yield (1 if isinstance(node.op, ast.Add) else -1), node.right
        node = node.left
    yield _without_leading_minus(node)


def _without_leading_minus(term):
    """The sign and the rest of a first term: Python reads -a*b/c as ((-a)*b)/c."""
    if isinstance(term, ast.UnaryOp) and isinstance(term.op, ast.USub):
        return -1, term.operand
    if _is_operation(term, ast.Mult, ast.Div):
        sign, left = _without_leading_minus(term.left)
        return sign, ast.BinOp(left, term.op, term.right)
    return 1, term


def _is_operation(node, *operators):
    return isinstance(node, ast.BinOp) and isinstance(node.op, operators)
