"""The few calls to other machines: bounded in tries and time, and only when the planner asks."""

from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event
from typing import TypeVar
from urllib.parse import urlsplit

import requests

from ssrp_core.errors import Cancelled, InputError

USER_AGENT = "SSRP school bus planner"
WAITS_S = (5.0, 20.0, 40.0)  # before each try after the first
_LONGEST_WAIT_S = 120.0
Result = TypeVar("Result")


class Busy(Exception):
    """The service may answer if it is asked again later."""

    def __init__(self, cause: str, wait_s: float = 0) -> None:
        super().__init__(cause)
        self.wait_s = wait_s


@dataclass(frozen=True)
class Caller:
    """Whoever waits for the answer."""

    progress: Callable[[str], None] = field(default=lambda _: None)
    cancel: Event = field(default_factory=Event)

    def pause(self, seconds: float) -> None:
        """Wait, but raise `Cancelled` as soon as the caller gives up."""
        if self.cancel.wait(max(0.0, seconds)):
            raise Cancelled


def check_status(response: requests.Response) -> None:
    """Raise `Busy` where another try may work, and `HTTPError` for anything else but 200."""
    if response.status_code in (429, 500, 502, 503, 504):
        after = response.headers.get("Retry-After", "")
        raise Busy(f"it answered {response.status_code}", float(after) if after.isdecimal() else 0)
    if response.status_code != 200:
        raise requests.HTTPError(f"it answered {response.status_code}")


def with_retries(call: Callable[[], Result], url: str, remedy: str, caller: Caller) -> Result:
    """Try again while the service is busy or silent, but not if it is unreachable or refuses."""
    host, waits_s = urlsplit(url).netloc, list(WAITS_S)
    while True:
        caller.pause(0)
        try:
            return call()
        except Busy as busy:
            cause, asked_s = str(busy), busy.wait_s
        except (requests.ReadTimeout, requests.exceptions.ChunkedEncodingError):
            cause, asked_s = "it did not answer in time", 0
        except requests.HTTPError as error:
            raise InputError(f"{host} refused: {error}. {remedy}") from error
        except requests.RequestException as error:
            raise InputError(f"{host} cannot be reached. Are you offline? {remedy}") from error
        if not waits_s or asked_s > _LONGEST_WAIT_S:
            raise InputError(f"{host} is not working now: {cause}. {remedy}")
        wait_s = max(waits_s.pop(0), asked_s)
        caller.progress(f"{host} is busy ({cause}). Trying again in {wait_s:.0f} s")
        caller.pause(wait_s)
