"""A server on this machine that answers as a script says."""

from contextlib import contextmanager
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread

SILENCE = "silence"
HANG_UP = "hang up"  # before the reply
BREAK_OFF = "break off"  # in the middle of it
STALL = "stall"  # likewise


@dataclass
class Mock:
    """`script` holds what to do with the next requests: a status, a body, a mishap, or None."""

    url: str = ""
    script: list = field(default_factory=list)
    headers: dict = field(default_factory=dict)  # sent with every reply
    requests: list = field(default_factory=list)  # path, headers and body


@contextmanager
def mock_server(answer, tls=None):
    """`tls` is the server's SSL context, for https."""
    mock, closing = Mock(), Event()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            sent = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
            mock.requests.append((self.path, self.headers, sent))
            step = mock.script.pop(0) if mock.script else None
            if step not in (SILENCE, HANG_UP):
                self.reply(step, sent)
            if step in (SILENCE, STALL):
                closing.wait(30)

        def reply(self, step, sent):
            is_cut = step in (BREAK_OFF, STALL)
            text = answer(self.path, sent) if step is None or is_cut else step
            body = b"" if isinstance(text, int) else text.encode()
            self.send_response(step if isinstance(step, int) else 200)
            for header in {"Content-Length": str(len(body)), **mock.headers}.items():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(body[: len(body) // 2] if is_cut else body)

        do_GET = do_CONNECT = do_POST

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        mock.url = f"http{'s' if tls else ''}://127.0.0.1:{server.server_port}"
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield mock
        finally:
            closing.set()
            server.shutdown()
