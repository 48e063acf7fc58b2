"""Run schools on this machine's cores, or on a Dask cluster. Each worker loads the streets once."""

import multiprocessing
import os
import signal
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from threading import Event, Thread
from typing import NamedTuple

from ssrp_core.base.jit import cores
from ssrp_core.errors import Cancelled, InputError, SsrpError
from ssrp_core.model.plan import Plan
from ssrp_core.model.roster import Roster
from ssrp_core.planning.planner import plan_school, warm_up_planner
from ssrp_core.routing.warm_up import warm_up_search
from ssrp_core.settings.whole import Settings
from ssrp_core.streets.network import Streets

PlanOrError = Plan | str  # or why there is none
_LOST = "The process that was planning this school ended, perhaps out of memory. Run it again."
_CONNECT_S = 15
_streets: list[Streets] = []  # in a worker process


class Task(NamedTuple):
    """One school's part of the roster, and how to plan it."""

    roster: Roster
    settings: Settings


def _plan_task(task: Task, streets: Streets | None = None) -> PlanOrError:
    try:
        return plan_school(task.roster, streets or _streets[0], task.settings)
    except SsrpError as error:
        return str(error)
    except Exception as error:  # one school must not stop the rest
        return f"A fault in SSRP itself ({error!r}). Plan this school alone for the details."


def on_processes(
    tasks: list[Task], streets: Streets, workers: int | None, cancel: Event
) -> Iterator[tuple[Task, PlanOrError]]:
    """Each worker is a pool of its own, so that one which dies takes only its school with it."""
    warm_up_planner()  # compile once here, not once in every worker
    if tasks[0].settings.method == "best":
        warm_up_search()
    data, left = streets.to_bytes(), tasks[::-1]
    running: dict[Future[PlanOrError], tuple[Task, ProcessPoolExecutor]] = {}

    def give_work(pool: ProcessPoolExecutor | None) -> None:
        if left:
            pool = pool or ProcessPoolExecutor(
                1, multiprocessing.get_context("spawn"), _start_worker, (data,)
            )
            task = left.pop()
            running[pool.submit(_plan_task, task)] = task, pool
        elif pool is not None:
            pool.shutdown(wait=False)

    try:
        for _ in range(workers or cores()):
            give_work(None)
        while running:
            if cancel.is_set():
                raise Cancelled
            for future in wait(running, 0.1, FIRST_COMPLETED).done:
                task, pool = running.pop(future)
                lost = isinstance(future.exception(), BrokenProcessPool)
                give_work(None if lost else pool)
                yield task, _LOST if lost else future.result()
    finally:
        for _, pool in running.values():
            pool.shutdown(wait=False, cancel_futures=True)


def on_cluster(
    tasks: list[Task], streets: Streets, scheduler: str
) -> Iterator[tuple[Task, PlanOrError]]:
    """The students' rows are sent to the cluster's workers."""
    try:
        from distributed import Client, as_completed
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
        futures = {client.submit(_plan_task, task, shared, pure=False): task for task in tasks}
        for future in as_completed(futures, loop=client.loop):
            try:
                outcome = future.result()
            except Exception as error:  # such as a school that ended several workers in turn
                outcome = f"The cluster could not plan this school ({error!r}). Run it again."
            yield futures[future], outcome


def _start_worker(data: bytes) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _streets.append(Streets.from_bytes(data))
    Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        os._exit(1)
