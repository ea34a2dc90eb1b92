"""Sparse polynomials, rational functions and linear spans."""
