"""Sphinx configuration."""

import sympy_mpl

project = "sympy_mpl"
release = sympy_mpl.__version__
extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.mathjax",
    "sphinx.ext.napoleon",
    "matplotlib.sphinxext.plot_directive",
]
exclude_patterns = ["_build"]
autodoc_typehints = "none"
html_theme = "alabaster"
html_theme_options = {"description": "Multiple polylogarithms for SymPy", "page_width": "1100px"}
html_static_path = ["_static"]
html_show_copyright = False
plot_formats = [("png", 100)]
plot_html_show_formats = False
plot_html_show_source_link = False
