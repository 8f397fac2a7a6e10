"""What both stand-ins share: the posts that they keep, their faults, and a person at a keyboard."""

import itertools
import json
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from client import eventually

NUMBERS = itertools.count(1)


@dataclass
class Post:
    id: str
    place: str
    raw: dict
    text: str
    buttons: dict
    links: list
    is_read: bool = False


@dataclass
class Person:
    chat: "StandIn"
    email: str
    is_guest: bool = False
    is_of_another_company: bool = False
    number: int = field(default_factory=lambda: next(NUMBERS))
    name: str = "Lê Văn An"
    zone: str = "Asia/Tokyo"

    @property
    def posts(self):
        return self.chat.posts_in(self.chat.home(self))

    def write(self, text, **options):
        request = self.chat.message(self, text, **options)
        assert self.chat.deliver(request).status == 200
        return request

    def press(self, post, label):
        assert self.chat.deliver(self.chat.press(self, post, post.buttons[label])).status == 200

    def hear(self, words):
        return self.chat.hear(self.chat.home(self), words)

    def ask(self, text, expected, **options):
        self.write(text, **options)
        return self.hear(expected)


class StandIn(ThreadingHTTPServer):
    request_queue_size = 64

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.desk = None
        self.people, self.posts, self.files, self.requests, self.refusals = [], [], {}, [], []
        # For a place, what happens to its next posts. Each is given a function that stores one.
        self.faults = {}
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def person(self, email=None, **traits):
        self.people.append(Person(self, email or f"p{next(NUMBERS)}@example.com", **traits))
        return self.people[-1]

    def posts_in(self, place):
        return [post for post in self.posts if post.place == place]

    def hear(self, place, words):
        """The first unread post with these words, in its text or on a button or link."""

        def look():
            assert self.refusals == []
            unread = [post for post in self.posts_in(place) if not post.is_read]
            return next(
                (it for it in unread if words in f"{it.text}{[*it.buttons]}{it.links}"), None
            )

        try:
            post = eventually(look, words)
        except AssertionError as error:
            error.add_note(str([post.text for post in self.posts_in(place)]))
            raise
        post.is_read = True
        return post

    def keep(self, post, answer):
        def store():
            at = next((n for n, it in enumerate(self.posts) if it.id == post.id), len(self.posts))
            self.posts[at : at + 1] = [post]
            return answer

        faults = self.faults.get(post.place)
        return faults.pop(0)(store) if faults else store()

    def file(self, content):
        path = f"/files/{next(NUMBERS)}"
        self.files[path] = content
        return self.url + path

    def deliver(self, request, headers=None):
        body = self.encode(request)
        return self.desk.post(f"/channels/{self.name}", body, headers or self.proof(body))


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.requests.append((time.monotonic(), self.path))
        try:
            status, answer, *headers = self.server.answer(
                self.command, self.path, self.headers, body
            )
        except Exception as error:  # noqa: BLE001, as the waiting test is failed with it
            self.server.refusals.append(repr(error))
            status, answer, headers = 400, {}, []
        with suppress(ConnectionError):
            self.send_response_only(status)
            for header in headers:
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(answer if isinstance(answer, bytes) else json.dumps(answer).encode())

    do_GET = do_PUT = do_POST
