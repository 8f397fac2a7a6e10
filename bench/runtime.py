"""Lambda's Runtime API for one process, which it starts and times."""

import json
import subprocess
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from queue import SimpleQueue
from typing import Any

from bench.process import resident_mb

TIMEOUT_SECONDS = 60


class Function(ThreadingHTTPServer):
    """A function's sandbox. It is ready for an event once it has been constructed."""

    def __init__(self, command: Sequence[str], environment: Mapping[str, str]) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        self.events: SimpleQueue[bytes] = SimpleQueue()
        self.answers: SimpleQueue[tuple[str, bytes]] = SimpleQueue()
        self.polls: SimpleQueue[float] = SimpleQueue()
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        sandbox = {
            "AWS_LAMBDA_RUNTIME_API": f"127.0.0.1:{self.server_port}",
            "AWS_LAMBDA_FUNCTION_NAME": "benchmark",
            "AWS_LAMBDA_FUNCTION_MEMORY_SIZE": "512",
            "AWS_LAMBDA_FUNCTION_VERSION": "$LATEST",
        }
        self.started = time.perf_counter()
        self.process = subprocess.Popen(
            command, env={**environment, **sandbox}, stdout=subprocess.DEVNULL
        )
        self.start_ms = (self.polls.get(timeout=TIMEOUT_SECONDS) - self.started) * 1000
        self.start_mb = resident_mb(self.process.pid)

    def invoke(self, event: Any) -> Any:
        self.events.put(json.dumps(event).encode())
        path, body = self.answers.get(timeout=TIMEOUT_SECONDS)
        answer = json.loads(body)
        failed = isinstance(answer, dict) and answer.get("batchItemFailures")
        if failed or not path.endswith("/response"):
            raise RuntimeError(f"{self.process.args!r} failed: {answer}")
        return answer

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()
        self.events.put(b"")
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    server: Function
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    wbufsize = -1

    def handle(self) -> None:
        with suppress(ConnectionError):
            super().handle()

    def do_GET(self) -> None:
        self.server.polls.put(time.perf_counter())
        if event := self.server.events.get():
            headers = {
                "Lambda-Runtime-Aws-Request-Id": "benchmark",
                "Lambda-Runtime-Deadline-Ms": str(int((time.time() + TIMEOUT_SECONDS) * 1000)),
                "Lambda-Runtime-Invoked-Function-Arn": "arn:aws:lambda:us-east-1:0:function:f",
            }
            self.answer(200, headers, event)

    def do_POST(self) -> None:
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.answer(202, {}, b"")
        self.server.answers.put((self.path, body))

    def answer(self, status: int, headers: Mapping[str, str], body: bytes) -> None:
        self.send_response_only(status)
        for name, value in {**headers, "Content-Length": str(len(body))}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)
