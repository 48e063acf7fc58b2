"""The `ssrp` command, and starting the dashboard."""

import socket
import sys
from collections.abc import Sequence
from pathlib import Path

from ssrp_core.cli import main as cli
from ssrp_core.errors import InputError
from ssrp_ui import preload

ADDRESS = "127.0.0.1"


def main(argv: Sequence[str] | None = None) -> int:
    return cli.main(argv, open_dashboard)


def open_dashboard(port: int | None, browser: bool) -> None:
    from streamlit.web import cli as streamlit  # slow to import, and not needed by other commands

    package = Path(__file__).resolve().parent
    packed = package / "_app" / "app.py"
    # The rest of the configuration is in .streamlit beside app.py. These must not yield to a
    # setting in the environment.
    flags = [f"--server.address={ADDRESS}", "--browser.gatherUsageStats=false"]
    flags += [f"--server.allowedHosts={host}" for host in (ADDRESS, "localhost")]
    flags.append(f"--server.headless={not browser}")
    if port is not None:
        _check_free(port)
        flags.append(f"--server.port={port}")
    app = packed if packed.exists() else package.parent / "app.py"
    preload.start()
    streamlit.main(["run", str(app), *flags], standalone_mode=False)


def _check_free(port: int) -> None:
    try:
        socket.create_server((ADDRESS, port)).close()
    except (OSError, OverflowError) as error:
        raise InputError(
            f"Port {port} cannot be used ({error}). Choose another with --port."
        ) from error


if __name__ == "__main__":
    sys.exit(main())
