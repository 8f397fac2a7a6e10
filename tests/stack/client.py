"""A user of a deployed desk, who goes through API Gateway."""

import json
import time
from base64 import urlsafe_b64decode
from contextlib import closing
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPMessage
from urllib.parse import urlsplit

PATIENCE_SECONDS = 240

TICKET = "Please open a ticket: my monitor has a crack across the screen"
POLICY = "How many days of annual leave do I get?"
TROUBLE = "My VPN keeps disconnecting"
PNG = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x40\0\0\0\x30\x08\x02\0\0\0"


def eventually(look, what):
    """The first true result of `look`."""
    give_up = time.monotonic() + PATIENCE_SECONDS
    while not (found := look()):
        assert time.monotonic() < give_up, f"gave up waiting for {what}"
        time.sleep(0.2)
    return found


@dataclass
class Answer:
    status: int
    headers: HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


def fetch(address, method, path, body=None, headers=None):
    headers = {"Content-Type": "application/json"} | (headers or {})
    with closing(HTTPConnection(address, timeout=PATIENCE_SECONDS)) as connection:
        is_ready = body is None or isinstance(body, bytes)
        connection.request(method, path, body if is_ready else json.dumps(body), headers)
        response = connection.getresponse()
        return Answer(response.status, response.headers, response.read())


def transfer(method, link, body=None):
    """By a signed link, with no header but the length."""
    url = urlsplit(link)
    assert url.hostname == "127.0.0.1"
    with closing(HTTPConnection(url.netloc, timeout=PATIENCE_SECONDS)) as connection:
        connection.request(method, f"{url.path}?{url.query}", body)
        response = connection.getresponse()
        return response.status, response.headers, response.read()


class User:
    def __init__(self, stack, token=None, email=None):
        self.stack, self.token, self.email = stack, token, email
        self.conversation = None

    @property
    def id(self):
        return json.loads(urlsafe_b64decode(self.token.split(".")[1] + "=="))["sub"]

    def request(self, method, path, body=None, headers=None):
        url = urlsplit(self.stack.outputs["Url"])
        gateway = {"Host": url.netloc}
        if self.token:
            gateway["Authorization"] = f"Bearer {self.token}"
        address = urlsplit(self.stack.emulator.url).netloc
        return fetch(address, method, url.path.rstrip("/") + path, body, gateway | (headers or {}))

    def get(self, path):
        answer = self.request("GET", path)
        assert answer.status == 200, answer.body
        return answer.json

    def start(self, **chat):
        """Sends a turn in the user's one conversation, without waiting for it."""
        if self.conversation:
            chat["conversation_id"] = self.conversation
        elif self.email:
            chat["context"] = {"email": self.email}
        answer = self.request("POST", "/v1/chat?wait=0", chat)
        assert answer.status in (200, 202), answer.body
        self.conversation = answer.json["conversation_id"]
        return answer.json

    def settled(self, turn):
        path = f"/v1/conversations/{turn['conversation_id']}/turns/{turn['turn_id']}?wait=10"
        return eventually(
            lambda: (now := self.get(path))["status"] != "working" and now, "the turn to settle"
        )

    def say(self, message, **chat):
        return self.settled(self.start(message=message, **chat))

    def approve(self, turn):
        assert turn["status"] == "needs_confirmation", turn
        decisions = [{"action_id": each["action_id"], "approve": True} for each in turn["pending"]]
        return self.settled(self.start(decisions=decisions))

    def open_ticket(self):
        turn = self.say(TICKET, require_confirmation=False)
        assert turn["receipts"], turn
        return turn["receipts"][0]["id"]

    def upload(self, name, content):
        file = self.request("POST", "/v1/attachments", {"name": name, "size": len(content)}).json
        assert transfer("PUT", file["upload_url"], content)[0] == 200
        return file["attachment_id"]

    def link_to(self, file):
        answer = self.request("GET", f"/v1/attachments/{file}")
        assert answer.status == 307, answer.body
        return answer.headers["Location"]

    def tickets(self):
        return [ticket["ticket_id"] for ticket in self.get("/v1/tickets")["items"]]


def booking(day, room="Orchid"):
    return f"Book the {room} room {day} at 3pm for 4 people for the design review"
