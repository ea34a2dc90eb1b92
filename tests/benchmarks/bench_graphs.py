"""Time the expansion of Feynman graphs to eps**0, and count those that finish.

    python -m tests.benchmarks.bench_graphs CASES CHECKOUT [--cap SECONDS] [--only TEXT]

CASES is a Python file with a symbol ``eps`` and a function ``graphs(CHECKOUT)``, which yields pairs
of a name and an expression. The time is CPU time, with empty caches.
"""

import argparse
import runpy
import signal
from collections import Counter

import sympy_mpl as mpl
from tests.benchmarks.timing import cold_time


class OutOfTime(BaseException):
    """The cap has been reached. No handler of ordinary errors may catch this."""


def interrupt(*_):
    raise OutOfTime


def outcome(expr, eps, cap):
    """A word for what became of one graph, and its seconds or the cause."""
    signal.setitimer(signal.ITIMER_PROF, cap, 1)
    try:
        return "expanded", f"{cold_time(mpl.epsilon_expand, expr, eps, 1)[0]:.2f} s"
    except OutOfTime:
        return "unfinished", f"after {cap:g} s"
    except (mpl.TooLargeError, mpl.UndecidableError, mpl.UnsupportedError) as error:
        return "refused", str(error).split(":")[0]
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", help="the path of the file that builds the integrals")
    parser.add_argument("checkout", help="the path of a checkout of SubTropica")
    parser.add_argument("--cap", type=float, default=30, help="the CPU seconds for each graph")
    parser.add_argument("--only", default="", help="time the graphs whose names hold this text")
    options = parser.parse_args()
    cases, counts = runpy.run_path(options.cases), Counter()
    signal.signal(signal.SIGPROF, interrupt)
    for name, expr in cases["graphs"](options.checkout):
        if options.only in name:
            word, detail = outcome(expr, cases["eps"], options.cap)
            counts[word] += 1
            print(f"{name:55} {word:10} {detail}", flush=True)
    print(", ".join(f"{count} {word}" for word, count in counts.items()))


if __name__ == "__main__":
    main()
