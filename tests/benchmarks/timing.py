"""The one way in which the benchmarks measure time."""

import gc
import sys
import time
from functools import partial

from sympy.core.cache import clear_cache

from sympy_mpl.numeric.cache import BoundedCache


def timed(job, *arguments, clock=time.process_time):
    """The seconds that one call takes, of CPU time by default, and its result."""
    start = clock()
    result = job(*arguments)
    return clock() - start, result


def warm_time(job, repeats=5):
    """The least CPU time of several calls, after one that is not counted."""
    job()
    return min(timed(job)[0] for _ in range(repeats))


def cold_times(jobs, repeats=3):
    """CPU seconds of each job, and the results, from the fastest of several cold passes."""
    best = None
    for _ in range(repeats):
        clear_caches()
        gc.collect()
        times, results = zip(*map(timed, jobs))
        if best is None or sum(times) < sum(best):
            best = times
    return list(best), list(results)


def cold_time(job, *arguments, repeats=1):
    """The CPU seconds and the result of one job, begun with empty caches."""
    (seconds,), (result,) = cold_times([partial(job, *arguments)], repeats)
    return seconds, result


def clear_caches(sympys_too=True):
    if sympys_too:
        clear_cache()
    for name, module in list(sys.modules.items()):
        if name.startswith("sympy_mpl" if sympys_too else "sympy_mpl.numeric"):
            for item in vars(module).values():
                if hasattr(item, "cache_clear") and item is not BoundedCache:
                    item.cache_clear()
