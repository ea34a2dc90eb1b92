"""Integrals that a regulator makes finite, as Laurent series in it."""
