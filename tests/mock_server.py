"""A server on this machine that answers as a script says."""

from contextlib import contextmanager
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread

SILENCE = "silence"


@dataclass
class Mock:
    """`script` holds what to do with the next requests: a status, a body, SILENCE, or None."""

    url: str = ""
    script: list = field(default_factory=list)
    requests: list = field(default_factory=list)  # path, headers and body


@contextmanager
def mock_server(answer):
    mock, closing = Mock(), Event()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            sent = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
            mock.requests.append((self.path, self.headers, sent))
            step = mock.script.pop(0) if mock.script else None
            if step == SILENCE:
                closing.wait(30)
                return
            body = (
                answer(self.path, sent) if step is None else "" if isinstance(step, int) else step
            )
            self.send_response(step if isinstance(step, int) else 200)
            self.send_header("Content-Length", str(len(body.encode())))
            self.end_headers()
            self.wfile.write(body.encode())

        do_GET = do_POST

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        mock.url = f"http://127.0.0.1:{server.server_port}"
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield mock
        finally:
            closing.set()
            server.shutdown()
