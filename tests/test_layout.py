"""The direction of imports, and what importing the package may do."""

import ast
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import sympy_mpl

PACKAGE = Path(sympy_mpl.__file__).parent
LAYERS = [
    *("__main__", "cli", "__init__", "former_paths", "formats", "equations"),
    *("evaluation", "expansion"),
    *("integration", "simplify", "algebra", "series", "notation", "fibration", "inputs"),
    *("constants", "functions", "polys", "exact", "fast", "numeric", "words", "errors"),
]
LIBRARIES = {
    "words": set(),
    "numeric": {"mpmath"},
    "fast": {"mpmath", "numpy", "numba", "llvmlite"},
}
BASE = "functions.base"


def module_of(name):
    """The file of the package that holds a dotted name, as in "functions.li"."""
    parts = name.split(".")[1:]
    while parts and not PACKAGE.joinpath(*parts).with_suffix(".py").exists():
        if PACKAGE.joinpath(*parts).is_dir():
            break
        parts.pop()
    is_folder = PACKAGE.joinpath(*parts).is_dir()
    return ".".join([*parts, "__init__"] if is_folder else parts)


def imports():
    """Each import in the package: its file, the name imported, and whether a function holds it."""
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        package = ".".join(("sympy_mpl", *parts[:-1]))
        tree = ast.parse(path.read_text(encoding="utf-8"))
        functions = (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef))
        lazy = {node for function in functions for node in ast.walk(function)}
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                names = [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                names = [f"{module}.{alias.name}" for alias in node.names]
            else:
                continue
            yield from ((".".join(parts), name, node in lazy) for name in names)


@pytest.fixture(scope="module")
def graph():
    """What each file imports of the package, apart from the base class's hooks."""
    edges = {}
    for module, name, is_lazy in imports():
        if name.startswith("sympy_mpl.") and not (is_lazy and module == BASE):
            edges.setdefault(module, set()).add(module_of(name))
    return edges


def test_imports_run_down_the_layers(graph):
    def height(module):
        return -LAYERS.index(module.split(".")[0])

    assert [(a, b) for a in graph for b in graph[a] if height(b) > height(a)] == []


def test_there_is_no_circle(graph):
    TopologicalSorter(graph).prepare()
    with pytest.raises(CycleError):
        TopologicalSorter({**graph, BASE: {"functions.li"}}).prepare()


def test_the_lower_layers_keep_to_their_libraries():
    for module, name, _ in imports():
        top = name.split(".")[0]
        allowed = LIBRARIES.get(module.split(".")[0], {top})
        assert top in {"sympy_mpl", *sys.stdlib_module_names, *allowed}, f"{module} imports {name}"


def test_one_module_reaches_libmp():
    assert {m for m, name, _ in imports() if name.startswith("mpmath.libmp")} == {"numeric.libmp"}


def test_one_module_reads_sympys_frames():
    readers = [path for path in PACKAGE.rglob("*.py") if "f_locals" in path.read_text("utf-8")]
    assert readers == [PACKAGE / "functions" / "frames.py"]


def test_importing_is_light_and_changes_nothing():
    program = """
import sys, mpmath, sympy
from sympy.core.evalf import evalf_table
def state():
    classes = (sympy.Basic, sympy.Expr, sympy.Function, sympy.polylog, sympy.printing.StrPrinter)
    return [dict(vars(c)) for c in classes], dict(evalf_table), mpmath.mp.prec
sympy.pi.evalf()
before = state()
from sympy_mpl import *
assert state() == before
print(sorted({"numpy", "numba"} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"


def test_every_public_name_is_in_the_manual():
    api = (Path(__file__).parents[1] / "docs" / "api.rst").read_text(encoding="utf-8")
    for name in sympy_mpl.__all__:
        assert f":: sympy_mpl.{name}\n" in api
        assert getattr(sympy_mpl, name).__doc__


def test_no_two_classes_share_a_name():
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py"))
    names = [node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef)]
    assert {name for name in names if names.count(name) > 1} == set()
