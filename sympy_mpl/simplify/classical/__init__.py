"""Sums of classical Li of rational functions, in the fewest such Li, by linear algebra."""
