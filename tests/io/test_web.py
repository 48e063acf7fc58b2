from types import SimpleNamespace

import pytest
import requests

from ssrp_core.io.web import Caller, check_status, with_retries


@pytest.mark.usefixtures("no_waits")
def test_a_busy_service_is_left_alone_for_as_long_as_it_asks():
    busy, fine, waits_s = requests.Response(), requests.Response(), []
    busy.status_code, busy.headers["Retry-After"], fine.status_code = 429, "90", 200
    answers = [busy, fine]
    caller = Caller(cancel=SimpleNamespace(wait=waits_s.append))
    with_retries(lambda: check_status(answers.pop(0)), "the service", "", caller)
    assert not answers and sum(waits_s) == 90
