import ssl
import sys
from email.utils import formatdate
from functools import partial
from types import SimpleNamespace

import pytest
import trustme

from ssrp_core import InputError
from ssrp_core.io.web import Caller, ask, with_retries
from tests.mock_server import BREAK_OFF, HANG_UP, SILENCE, STALL, mock_server

NOW = 1_800_000_000


@pytest.fixture(autouse=True)
def direct(monkeypatch):
    for name in "NO_PROXY", "no_proxy":
        monkeypatch.setenv(name, "127.0.0.1")


def fetch(url, timeout_s=30):
    """The answer, each pause that would have been made, and what was said meanwhile."""
    waits_s, said = [], []
    caller = Caller(said.append, SimpleNamespace(wait=waits_s.append))
    answer = with_retries(partial(ask, "GET", url, timeout=timeout_s), url, "", caller)
    return answer.text, [wait_s for wait_s in waits_s if wait_s], " ".join(said)


@pytest.fixture
def service():
    with mock_server(lambda *_: "the answer") as mock:
        yield mock


@pytest.fixture
def signed():
    """A server whose certificate is signed by a district's own authority, and that authority."""
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    with mock_server(lambda *_: "the answer", tls) as mock, authority.cert_pem.tempfile() as file:
        yield mock, file


@pytest.mark.parametrize(
    ("status", "retry_after", "waits_s"),
    [
        (429, "", [30, 30, 40]),
        (429, "1", [30, 30, 40]),
        (429, "90", [90, 90, 90]),
        (503, formatdate(NOW + 70, usegmt=True), [70, 70, 70]),
        (503, "soon", [5, 20, 40]),
    ],
)
def test_a_busy_service_is_left_alone_for_as_long_as_it_asks(
    service, monkeypatch, status, retry_after, waits_s
):
    monkeypatch.setattr("ssrp_core.io.web.time", SimpleNamespace(time=lambda: NOW))
    service.script, service.headers = [status] * 3, {"Retry-After": retry_after}
    assert fetch(service.url)[:2] == ("the answer", waits_s)


@pytest.mark.parametrize(
    ("mishap", "cause"),
    [(HANG_UP, "broke"), (BREAK_OFF, "broke"), (SILENCE, "in time"), (STALL, "in time")],
)
def test_a_reply_that_does_not_arrive_whole_is_asked_for_again(service, mishap, cause):
    service.script = [mishap]
    answer, _, said = fetch(service.url, 0.5 if cause == "in time" else 30)
    assert answer == "the answer" and cause in said


@pytest.mark.skipif(sys.platform != "linux", reason="only here can a test stand in for the store")
def test_a_certificate_in_the_systems_store_is_trusted(signed, monkeypatch):
    mock, authority = signed
    monkeypatch.setenv("SSL_CERT_FILE", authority)  # OpenSSL's store, which requests passes over
    mock.script = [HANG_UP, BREAK_OFF]
    assert fetch(mock.url)[0] == "the answer"


def test_an_unknown_certificate_is_refused_with_advice_that_works(signed, monkeypatch):
    mock, authority = signed
    with pytest.raises(InputError, match=r"certificate.*REQUESTS_CA_BUNDLE") as refusal:
        fetch(mock.url)
    assert "offline" not in str(refusal.value) and not mock.requests
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", f"{authority}.mistyped")
    with pytest.raises(InputError, match=r"network settings.*mistyped"):
        fetch(mock.url)
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", authority)
    assert fetch(mock.url)[0] == "the answer"


def test_a_proxy_is_tried_again_if_it_hangs_up_and_named_if_it_refuses(
    service, signed, monkeypatch
):
    for name in "NO_PROXY", "no_proxy":
        monkeypatch.delenv(name)
    monkeypatch.setenv("https_proxy", service.url)
    service.script = [HANG_UP, 407]
    with pytest.raises(InputError, match="the proxy refused"):
        fetch(signed[0].url)
    assert len(service.requests) == 2
