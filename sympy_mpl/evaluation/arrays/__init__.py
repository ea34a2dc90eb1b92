"""The parts of `Evaluator`: whole programs on NumPy arrays."""
