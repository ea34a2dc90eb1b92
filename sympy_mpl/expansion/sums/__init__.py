"""Infinite sums and hypergeometric functions, as nested sums."""
