"""Solving a sweep's draws in chunks, through any ``concurrent.futures.Executor``."""

from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import islice

from samkit.errors import SamkitError
from samkit.pipeline.sweeps.executors import Pool
from samkit.pipeline.sweeps.work import Job, Outcome, solve_draws

_LARGEST_CHUNK = 10
_LEAST_CHUNKS = 8


def in_chunks(draws: Sequence[int]) -> list[Sequence[int]]:
    """Small, so that little is lost with a worker and that no core idles long at the end."""
    size = max(1, min(_LARGEST_CHUNK, len(draws) // _LEAST_CHUNKS))
    return [draws[start : start + size] for start in range(0, len(draws), size)]


def solve_chunks(job: Job, chunks: Sequence[Sequence[int]], pool: Pool) -> Iterator[list[Outcome]]:
    """Each chunk's outcomes, as it finishes."""
    waiting = iter(chunks)
    running: set[Future[list[Outcome]]] = set()
    while True:
        try:
            for chunk in islice(waiting, max(0, pool.width() - len(running))):
                running.add(pool.executor.submit(solve_draws, job, chunk))
            if not running:
                return
            finished = wait(running, return_when=FIRST_COMPLETED).done.pop()
            running.remove(finished)
            outcomes = finished.result()
        except SamkitError:
            raise
        except Exception as error:
            # Each executor has its own errors for a worker or a scheduler that is lost.
            reason = f"{type(error).__name__}: {error}".splitlines()[0].rstrip(": .")
            raise SamkitError(
                f"the sweep stopped ({reason}). Finished draws are kept: run it again to resume"
            ) from error
        yield outcomes
