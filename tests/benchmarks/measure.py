"""Timing and peak memory, for all benchmarks."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple


class Timing(NamedTuple):
    seconds: float
    result: Any


class Usage(NamedTuple):
    seconds: float
    peak_mb: float
    result: Any


def best_time(work, *, repeats=5, budget=2.0, clock=time.process_time):
    """The fastest of several runs, stopping early once ``budget`` seconds are spent.

    The default clock is this process's CPU time, which a busy machine disturbs least. Pass
    ``time.perf_counter`` for work that waits, or that runs in other threads or processes.
    """
    times = []
    while not times or (len(times) < repeats and sum(times) < budget):
        start = clock()
        result = work()
        times.append(clock() - start)
    return Timing(min(times), result)


def in_fresh_process(work, *arguments):
    """Wall time and peak resident memory of a module-level function, run in a new interpreter."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, work, arguments).result()


def _measure(work, arguments):
    seconds, result = best_time(lambda: work(*arguments), repeats=1, clock=time.perf_counter)
    return Usage(seconds, _peak_mb(), result)


def _peak_mb():
    if sys.platform == "linux":  # There, ru_maxrss starts at the parent's peak.
        status = Path("/proc/self/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024**2


def print_markdown(columns, rows):
    """Print a table for docs/performance.md, each row as soon as it is measured."""
    print("| " + " | ".join(columns) + " |\n|" + "---|" * len(columns))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
