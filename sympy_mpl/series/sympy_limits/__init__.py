"""What exists only to steer SymPy's algorithm for limits."""
