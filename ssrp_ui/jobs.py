"""Work that runs outside the script run, which a rerun would not interrupt."""

import logging
import math
import os
import sys
import time
from collections.abc import Callable
from threading import Event, Lock, Thread, get_native_id
from typing import Generic, NamedTuple, TypeVar

from ssrp_core.errors import Cancelled, SsrpError

Result = TypeVar("Result")
FAULT = (
    "Something went wrong inside SSRP. Your data is unchanged. Try again or change a setting; the "
    "terminal that runs SSRP has the details to report."
)


class JobState(NamedTuple):
    version: int
    done: bool


class Job(Generic[Result]):
    """Runs `work(job)` in a thread. The work publishes results as it gets them."""

    def __init__(self, work: Callable[["Job[Result]"], None], turn: "Lock | None" = None) -> None:
        self.result: Result | None = None
        self.message = "Starting"
        self.error: str | None = None
        self.cancel = Event()
        self.done = Event()
        self.has_news = Event()  # set by the first result, or by the end
        self.version = 0
        self._told = -math.inf
        Thread(target=self._run, args=(work, turn or Lock()), daemon=True).start()

    @classmethod
    def finished(cls, result: Result) -> "Job[Result]":
        job = cls(lambda job: job.publish(result))
        job.done.wait()
        return job

    @property
    def state(self) -> "JobState":
        """Take it before reading the result, so that nothing newer can go unnoticed."""
        return JobState(self.version, self.done.is_set())

    def say(self, message: str) -> None:
        self.message = message

    def publish(self, result: Result, at_most_every_s: float = 0) -> None:
        """Pages are told of a result unless they were told of another very lately."""
        self.result = result
        if time.monotonic() >= self._told + at_most_every_s:
            self.version, self._told = self.version + 1, time.monotonic()
        self.has_news.set()

    def give_way(self, seconds: float) -> None:
        """Pause, then go on at low priority, so that the browser has the cores to draw with."""
        self.cancel.wait(seconds)
        if sys.platform == "linux":  # elsewhere this would slow the whole process
            os.setpriority(os.PRIO_PROCESS, get_native_id(), 19)

    def _run(self, work: Callable[["Job[Result]"], None], turn: Lock) -> None:
        try:
            with turn:
                if not self.cancel.is_set():
                    work(self)
        except Cancelled:
            pass
        except SsrpError as error:
            self.error = str(error)
        except Exception:
            logging.getLogger(__name__).exception("A background job failed")
            self.error = FAULT
        finally:
            self.done.set()
            self.has_news.set()
