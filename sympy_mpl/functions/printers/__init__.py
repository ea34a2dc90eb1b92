"""The five functions as text, LaTeX, MathML and code."""
