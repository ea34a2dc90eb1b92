"""Canonical differential equations, df = eps sum_k A_k dlog(W_k) f, in formulas and in numbers."""
