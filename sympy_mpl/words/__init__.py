"""Algorithms on words, the lists of letters of iterated integrals and nested sums.

A word is a tuple of any hashable letters, and a linear combination of words is a dictionary from
word to coefficient. Nothing here looks inside a letter or a value, so the numerical and the
symbolic code share it.
"""
