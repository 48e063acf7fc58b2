"""The few calls to other machines: bounded in tries and time, and only when the planner asks."""

import math
import ssl
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from email.utils import mktime_tz, parsedate_tz
from threading import Event
from typing import Any, TypeVar
from urllib.parse import SplitResult, urlsplit

import requests
import truststore
from requests.adapters import HTTPAdapter
from urllib3.exceptions import ConnectTimeoutError

from ssrp_core.errors import Cancelled, InputError

USER_AGENT = "SSRP school bus planner"
WAITS_S = (5.0, 20.0, 40.0)  # before each try after the first
WAIT_AFTER_429_S = 30.0  # the least that Overpass's usage policy asks for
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


def web_address(text: str) -> SplitResult | None:
    """The parts of an http or https address, or None for anything else."""
    try:
        parts = urlsplit(text.strip())
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        return None
    return parts if usable else None


def endpoint(server: SplitResult, name: str) -> SplitResult:
    """The server's page `name`, whether or not its address has it already. A `?key=` is kept."""
    path = server.path.rstrip("/")
    is_named = path.removesuffix(".php").endswith(f"/{name}")
    return server._replace(path=path if is_named else f"{path}/{name}", fragment="")


def host_of(url: str) -> str:
    """What a message may show of an address: no password and no key."""
    return urlsplit(url).netloc.rpartition("@")[2]


class _SystemTrust(HTTPAdapter):
    """Also trusts the system's certificates, which is where a district puts its proxy's."""

    def build_connection_pool_key_attributes(self, *args: Any, **kwargs: Any) -> Any:
        host, pool = super().build_connection_pool_key_attributes(*args, **kwargs)
        return host, {**pool, "ssl_context": truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)}


def ask(method: str, url: str, **options: Any) -> requests.Response:
    """One request, with the options of `requests`. Raises `Busy` where another try may work."""
    with requests.Session() as session:
        session.mount("https://", _SystemTrust())
        session.headers["User-Agent"] = USER_AGENT
        response = session.request(method, url, **options)
    answered = f"it answered {response.status_code}"
    if response.status_code in (408, 429, 500, 502, 503, 504):
        least_s = WAIT_AFTER_429_S if response.status_code == 429 else 0
        raise Busy(answered, max(least_s, _seconds(response.headers.get("Retry-After", ""))))
    if response.status_code != 200:
        raise requests.HTTPError(answered)
    return response


def _seconds(retry_after: str) -> float:
    """The header holds either seconds or a date."""
    if retry_after.strip().isdecimal():
        return float(retry_after)
    date = parsedate_tz(retry_after)
    return math.ceil(mktime_tz(date) - time.time()) if date and date[0] <= 9999 else 0


def with_retries(call: Callable[[], Result], url: str, remedy: str, caller: Caller) -> Result:
    """Try again if the service is busy or breaks off, but not if it is unreachable or refuses."""
    host, waits_s = host_of(url), list(WAITS_S)
    while True:
        caller.pause(0)
        try:
            return call()
        except Busy as busy:
            cause, asked_s = str(busy), busy.wait_s
        except OSError as error:  # as every error of requests is
            if lasting := _lasting_trouble(error):
                raise InputError(f"{host} {lasting} {remedy}") from error
            is_late = any(isinstance(cause, TimeoutError) for cause in _causes(error))
            cause, asked_s = "it did not answer in time" if is_late else "the connection broke", 0
        if not waits_s or asked_s > _LONGEST_WAIT_S:
            raise InputError(f"{host} is not working now: {cause}. {remedy}")
        wait_s = max(waits_s.pop(0), asked_s)
        caller.progress(f"No answer from {host} yet: {cause}. Trying again in {wait_s:.0f} s")
        caller.pause(wait_s)


def _lasting_trouble(error: OSError) -> str | None:
    """What another try would not mend, worded to follow the host's name."""
    causes = list(_causes(error))
    if isinstance(error, requests.HTTPError):
        return f"refused: {error}."
    if any(isinstance(cause, ssl.SSLCertVerificationError) for cause in causes):
        return (
            "showed a certificate that this computer does not trust. If your network inspects "
            "secure traffic, have its certificate added to the system's store, or name that "
            "certificate's file in REQUESTS_CA_BUNDLE."
        )
    if any(isinstance(cause, ConnectionResetError) for cause in causes):
        return None  # though behind a proxy, requests calls it the proxy's error
    if isinstance(error, requests.exceptions.ProxyError):
        return (
            "cannot be reached, because the proxy refused or did not answer. Check the system's "
            "proxy settings, or HTTPS_PROXY."
        )
    if any(isinstance(cause, ConnectTimeoutError) for cause in causes):  # or any failure to connect
        return "cannot be reached. Are you offline?"
    if isinstance(error, ValueError):  # its text would show any key
        return "cannot be asked: its address, or the proxy's, is mistyped."
    if not isinstance(error, requests.RequestException):
        return f"cannot be asked with this computer's network settings ({error})."
    return None


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__
