"""Work on one school after another: here, on this machine's cores, or on a Dask cluster.

Each worker loads the streets once.
"""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import Event, Thread
from typing import Any, NamedTuple, TypeVar

from ssrp_core.base.jit import cores
from ssrp_core.errors import Cancelled, InputError, SsrpError
from ssrp_core.streets.network import Streets

Task = TypeVar("Task")
Result = TypeVar("Result")
Work = Callable[[Task, Streets], Result]
_LOST = "The process that was planning this school ended, perhaps out of memory. Run it again."
_CONNECT_S = 15
_streets: list[Streets] = []  # in a worker process


class Failure(NamedTuple):
    """Why a task has no result."""

    message: str


def _attempt(
    work: Work[Task, Result], task: Task, streets: Streets | None = None
) -> Result | Failure:
    try:
        return work(task, streets or _streets[0])
    except SsrpError as error:
        return Failure(str(error))
    except Exception as error:  # one school must not stop the rest
        if os.environ.get("PYTHONDEVMODE"):
            raise
        return Failure(
            f"A fault in SSRP itself ({error!r}). Plan this school alone for the details."
        )


@dataclass
class Crew:
    """This process alone, which is quickest for a small district."""

    streets: Streets
    cancel: Event
    size: int = 1

    def each(
        self, work: Work[Task, Result], tasks: Sequence[Task]
    ) -> Iterator[tuple[int, Result | Failure]]:
        """Each task's place in the list, and its result, as they are done. They begin in order."""
        for index, task in enumerate(tasks):
            self._heed_cancel()
            yield index, _attempt(work, task, self.streets)

    def _heed_cancel(self) -> None:
        if self.cancel.is_set():
            raise Cancelled


@dataclass
class _Processes(Crew):
    """Each worker is a pool of its own, so that one which dies takes only its school with it."""

    pools: list[ProcessPoolExecutor] = field(default_factory=list)

    def each(
        self, work: Work[Task, Result], tasks: Sequence[Task]
    ) -> Iterator[tuple[int, Result | Failure]]:
        left = list(enumerate(tasks))[::-1]
        running: dict[Future[Result | Failure], tuple[int, int]] = {}

        def give_work(worker: int) -> None:
            if left:
                index, task = left.pop()
                try:
                    future = self.pools[worker].submit(_attempt, work, task)
                except BrokenProcessPool:
                    self.pools[worker] = self._new_pool()
                    future = self.pools[worker].submit(_attempt, work, task)
                running[future] = index, worker

        self.pools += [self._new_pool() for _ in range(len(self.pools), min(self.size, len(left)))]
        for worker in range(len(self.pools)):
            give_work(worker)
        while running:
            self._heed_cancel()
            for future in wait(running, 0.1, FIRST_COMPLETED).done:
                index, worker = running.pop(future)
                lost = isinstance(future.exception(), BrokenProcessPool)
                give_work(worker)
                yield index, Failure(_LOST) if lost else future.result()

    def _new_pool(self) -> ProcessPoolExecutor:
        spawn = multiprocessing.get_context("spawn")
        return ProcessPoolExecutor(1, spawn, _start_worker, (self.streets.to_bytes(),))


@dataclass
class _Cluster(Crew):
    client: Any = None
    shared: Any = None  # the streets

    def each(
        self, work: Work[Task, Result], tasks: Sequence[Task]
    ) -> Iterator[tuple[int, Result | Failure]]:
        from distributed import as_completed

        futures = {
            self.client.submit(_attempt, work, task, self.shared, pure=False): index
            for index, task in enumerate(tasks)
        }
        for future in as_completed(futures, loop=self.client.loop):
            self._heed_cancel()
            try:
                outcome = future.result()
            except Exception as error:  # such as a school that ended several workers in turn
                outcome = Failure(
                    f"The cluster could not plan this school ({error!r}). Run it again."
                )
            yield futures.pop(future), outcome


@contextmanager
def on_processes(streets: Streets, workers: int | None, cancel: Event) -> Iterator[Crew]:
    """Compile the kernels first, or every worker will."""
    crew = _Processes(streets, cancel, workers or cores())
    try:
        yield crew
    finally:
        for pool in crew.pools:
            pool.shutdown(wait=False, cancel_futures=True)


@contextmanager
def on_cluster(streets: Streets, scheduler: str, cancel: Event) -> Iterator[Crew]:
    """The students' rows are sent to the cluster's workers."""
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            '--scheduler needs Dask. Install it with: pip install ".[cluster]"'
        ) from error
    try:
        client = Client(scheduler, timeout=_CONNECT_S, set_as_default=False)
        client.wait_for_workers(1, timeout=4 * _CONNECT_S)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler with workers answers at {scheduler}. Check the address."
        ) from error
    with client:
        # A task and not scattered data, so that it is made again if its worker is lost.
        shared = client.submit(Streets.from_bytes, streets.to_bytes())
        yield _Cluster(streets, cancel, sum(client.nthreads().values()), client, shared)


def _start_worker(data: bytes) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _streets.append(Streets.from_bytes(data))
    Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        os._exit(1)
