"""Time limits, cancelling and progress."""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from threading import Event, Thread

from ssrp_core.errors import Cancelled


@dataclass
class _Stopwatch:
    """One for a clock and all its shares, so that a pause moves every deadline."""

    paused_s: float = 0.0
    ran_out: bool = False

    def now(self) -> float:
        return time.monotonic() - self.paused_s


@dataclass(frozen=True)
class Clock:
    """A deadline that stages divide among themselves, and the seconds that each step took."""

    deadline: float = math.inf
    cancel: Event = field(default_factory=Event)
    progress: Callable[[str], None] | None = None
    step_seconds: dict[str, float] = field(default_factory=dict)
    _watch: _Stopwatch = field(default_factory=_Stopwatch)

    def limited_to(self, seconds: float) -> "Clock":
        """A clock that ends within these seconds, and never later than this one."""
        return replace(self, deadline=min(self.deadline, self._watch.now() + seconds))

    def share(self, fraction: float) -> "Clock":
        """A clock with this share of the time that is left."""
        return self.limited_to(fraction * self.remaining_s)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Time that counts against no limit, and towards no step."""
        began = time.monotonic()
        yield
        self._watch.paused_s += time.monotonic() - began

    def pause_for(self, work: Callable[[], None], message: str) -> None:
        """Do slow work in a pause. Cancelling leaves it to finish alone."""
        self.say(message)
        done = Future[None]()

        def run() -> None:
            try:
                work()
                done.set_result(None)
            except Exception as error:
                done.set_exception(error)

        with self.paused():
            Thread(target=run, daemon=True).start()
            while not wait([done], timeout=0.05).done:
                self.expired()
        done.result()

    @property
    def remaining_s(self) -> float:
        """Never negative, and infinite without a deadline."""
        return max(0.0, self.deadline - self._watch.now())

    def expired(self) -> bool:
        """Whether time is up. Raises if the work was cancelled."""
        if self.cancel.is_set():
            raise Cancelled
        over = self.remaining_s == 0
        self._watch.ran_out |= over
        return over

    @property
    def ran_out(self) -> bool:
        """Whether any step was ended by this clock or a share of it, and so by chance."""
        return self._watch.ran_out

    def say(self, message: str) -> None:
        """Report progress. Raises if the work was cancelled."""
        self.expired()
        if self.progress is not None:
            self.progress(message)

    @contextmanager
    def step(self, name: str, message: str) -> Iterator[None]:
        """Say the message, and add the block's seconds to `step_seconds[name]`."""
        self.say(message)
        began = self._watch.now()
        yield
        self.step_seconds[name] = self.step_seconds.get(name, 0) + self._watch.now() - began
