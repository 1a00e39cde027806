"""Where a sweep's chunks run: in this process, in local ones, or on a Dask cluster."""

import signal
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from importlib import import_module
from typing import Any, TypeVar

import loky  # type: ignore[import-untyped]

from samkit.errors import SamkitError, UsageError
from samkit.pipeline import Progress

T = TypeVar("T")

# Libraries size their thread pools when they load, and a draw is too small to share out.
_ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "POLARS_MAX_THREADS"], "1"
)
_IDLE_SECONDS = 30  # After which a worker exits, so that none outlives a killed command.
_CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Pool:
    executor: Executor
    width: Callable[[], int]
    """How many chunks to have under way at once. A cluster may grow or shrink."""


def open_pool(
    workers: int | None, scheduler: str | None, chunks: int, progress: Progress
) -> AbstractContextManager[Pool]:
    if scheduler is not None:
        return _cluster(scheduler, progress)
    return _local(min(workers or loky.cpu_count(), chunks))


def check_choice(workers: int | None, scheduler: str | None) -> None:
    if workers is not None and workers < 1:
        raise UsageError("a sweep needs at least one worker")
    if workers is not None and scheduler is not None:
        raise UsageError("give a number of local workers or a scheduler, not both")
    if scheduler is not None and not scheduler.strip():
        # Dask would start a cluster of its own.
        raise UsageError("the scheduler's address is empty; write it as tcp://HOST:PORT")


class _InProcess(Executor):
    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        future: Future[T] = Future()
        future.set_result(fn(*args, **kwargs))
        return future


@contextmanager
def _local(workers: int) -> Iterator[Pool]:
    if workers <= 1:
        yield Pool(_InProcess(), lambda: 1)
        return
    # Unlike the standard library's, these workers do not run the user's script again.
    executor = loky.ProcessPoolExecutor(
        workers,
        timeout=_IDLE_SECONDS,
        env=_ONE_THREAD,
        # Ctrl-C is for the command, which then stops its workers.
        initializer=signal.signal,
        initargs=(signal.SIGINT, signal.SIG_IGN),
    )
    try:
        yield Pool(executor, lambda: 2 * workers)
    finally:
        executor.shutdown(kill_workers=True)


@contextmanager
def _cluster(address: str, progress: Progress) -> Iterator[Pool]:
    try:
        dask = import_module("distributed")
    except ImportError as error:
        raise SamkitError("a scheduler needs Dask: pip install 'samkit[cluster]'") from error
    try:
        client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise SamkitError(f"no Dask scheduler answers at '{address}': {error}") from error

    def threads() -> int:
        return int(sum(client.nthreads().values()))

    with client:
        if not threads():
            progress(f"The scheduler at {address} has no worker yet; waiting for one")
        # Closing the client cancels what is left, and leaves the cluster running.
        yield Pool(client.get_executor(pure=False), lambda: 2 * max(threads(), 1))
