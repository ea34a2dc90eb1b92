"""``python -m sympy_mpl``."""

from .cli.command import main

if __name__ == "__main__":
    raise SystemExit(main())
