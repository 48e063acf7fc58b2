import os
import sys
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

import pytest

from tests.browser.dashboard import serve

APP = Path(__file__).parents[2] / "app.py"


def test_an_interrupted_command_exits_130_and_writes_nothing(ssrp, town_files, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("ssrp_core.planning.planner.Planner.plan", interrupt)
    code, errors = ssrp("solve", *town_files, "--out", "p.json")
    assert code == 130 and "stopped" in errors and not Path("p.json").exists()


def session_status(url, host):
    """How the dashboard at `url` answers a browser that knows it by the name `host`."""
    headers = {
        "Host": host,
        "Origin": f"http://{host}",
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13",
        "Sec-WebSocket-Key": "A" * 22 + "==",
    }
    with closing(HTTPConnection(url.removeprefix("http://"), timeout=60)) as connection:
        connection.request("GET", "/_stcore/stream", headers=headers)
        return connection.getresponse().status


@pytest.mark.parametrize(
    ("command", "environment"),
    [
        (["ssrp_ui.launcher", "--no-browser", "--port"], {"STREAMLIT_SERVER_ALLOWED_HOSTS": "*"}),
        (["streamlit", "run", APP, "--server.headless=true", "--server.port"], {}),
    ],
)
def test_the_dashboard_answers_only_to_this_machines_names(command, environment):
    with serve([sys.executable, "-m", *command], env=os.environ | environment) as url:
        hosts = "127.0.0.1:8501", "localhost:8501", "elsewhere.invalid:8501"
        assert [session_status(url, host) for host in hosts] == [101, 101, 403]
