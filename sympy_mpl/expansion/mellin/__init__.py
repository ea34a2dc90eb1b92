"""Mellin transforms between harmonic polylogarithms in x and harmonic sums in N."""
