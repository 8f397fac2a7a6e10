"""Stands between the functions and the services: records every call, and injects faults."""

import json
import os
import re
import signal
import threading
from base64 import b64decode
from collections.abc import Callable
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, unquote, urlsplit


@dataclass(frozen=True)
class Call:
    stack: str
    function: str
    pid: int
    service: str
    operation: str
    path: str
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)

    def mentions(self, text):
        return text.encode() in self.body


def refuse(code, status=400, **fields):
    """Answers in the service's place, with one of its errors."""

    def effect(call, _forward):
        if call.service == "ses":
            error = f"<Code>{code}</Code><Message>{fields.get('message', '')}</Message>"
            xml = f"<ErrorResponse><Error>{error}</Error></ErrorResponse>"
            return status, [], xml.encode()
        return status, [], json.dumps({"__type": code, **fields}).encode()

    return effect


def lose_answer(call, forward):
    """The service carries the call out, and the caller hears of a failure."""
    forward()
    return refuse("InternalServerError", 500)(call, forward)


def kill(call, _forward):
    """Ends the calling function, which the emulator started for these tests."""
    os.kill(call.pid, signal.SIGKILL)
    return 500, [], b""


@dataclass
class Fault:
    applies: Callable
    effect: Callable
    times: float
    hits: int = 0


class Wiretap(ThreadingHTTPServer):
    request_queue_size = 256

    def __init__(self, aws_url, bedrock_url):
        super().__init__(("127.0.0.1", 0), Handler)
        self.aws, self.bedrock = urlsplit(aws_url).netloc, urlsplit(bedrock_url).netloc
        self.calls, self.faults, self.lock = [], [], threading.Lock()
        # The emulator's own record of a mail leaves out its calendar part.
        self.accepted_mail = []

    def endpoint(self, stack, function, pid):
        """The path tells the callers apart."""
        return f"http://127.0.0.1:{self.server_port}/{stack}/{function}/{pid}/"

    @contextmanager
    def fault(self, applies, effect, times=float("inf")):
        fault = Fault(applies, effect, times)
        with self.lock:
            self.faults.append(fault)
        try:
            yield fault
        finally:
            with self.lock:
                self.faults.remove(fault)

    def note(self, call):
        """Records a call, and returns what is to happen to it."""
        with self.lock:
            self.calls.append(call)
            for fault in self.faults:
                if fault.hits < fault.times and fault.applies(call):
                    fault.hits += 1
                    return fault.effect
        return lambda _call, forward: forward()


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    # An answer goes out in one piece.
    wbufsize = -1

    def handle(self):
        # Functions are killed, and give up on calls.
        with suppress(ConnectionError):
            super().handle()

    def do_POST(self):
        _, stack, function, pid, rest = self.path.split("/", 4)
        path = "/" + rest.lstrip("/")
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        # A signed link has its credentials in the query, and needs the rights of whoever signed it.
        credentials = self.headers["Authorization"] or unquote(path)
        service = re.search(r"/([\w-]+)/aws4_request", credentials)[1]
        resource = unquote(urlsplit(path).path)
        operation = self.operation(service, resource, body)
        call = Call(stack, function, int(pid), service, operation, resource, body)
        upstream = self.server.bedrock if service == "bedrock" else self.server.aws
        effect = self.server.note(call)
        status, headers, answer = effect(call, lambda: self.forward(upstream, path, body))
        if operation == "SendRawEmail" and status == 200:
            self.server.accepted_mail.append(b64decode(parse_qs(body)[b"RawMessage.Data"][0]))
        self.send_response_only(status)
        for name, value in headers:
            if name.lower() not in ("content-length", "transfer-encoding", "connection"):
                self.send_header(name, value)
        self.send_header("Content-Length", str(len(answer)))
        self.end_headers()
        self.wfile.write(answer)

    def handle_expect_100(self):
        proceed = super().handle_expect_100()
        self.wfile.flush()
        return proceed

    def finish(self):
        with suppress(ConnectionError):
            super().finish()

    do_GET = do_PUT = do_DELETE = do_POST

    def operation(self, service, path, body):
        match service:
            case "s3":
                return f"{self.command.capitalize()}Object"
            case _ if self.command == "GET":
                return "Get"
            case "ses":
                return parse_qs(body.decode())["Action"][0]
            case "bedrock":
                return path.rsplit("/", 1)[1]
        return self.headers["X-Amz-Target"].split(".")[1]

    def forward(self, upstream, path, body):
        # A link was signed for this proxy's address, so the emulator would refuse its signature.
        path = re.sub(r"&X-Amz-Signature=\w+", "", path)
        connection = HTTPConnection(upstream, timeout=120)
        try:
            headers = {name.lower(): value for name, value in self.headers.items()}
            connection.request(self.command, path, body, headers | {"host": upstream})
            response = connection.getresponse()
            return response.status, response.getheaders(), response.read()
        finally:
            connection.close()
