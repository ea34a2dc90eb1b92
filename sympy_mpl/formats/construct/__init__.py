"""Building SymPy expressions from parsed text, quickly and with a bound on the work."""
