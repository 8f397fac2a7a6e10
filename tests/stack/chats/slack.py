"""Slack's Web API and events. Slack's own SDK signs the requests, and judges the blocks."""

import html
import json
import re
import time
from urllib.parse import parse_qsl, urlencode

from slack_sdk.models.blocks import Block
from slack_sdk.signature import SignatureVerifier

from chats.base import NUMBERS, Post, StandIn

SECRET, TOKEN, APP_TOKEN, TEAM, BOT = "signing-secret", "xoxb-test", "xapp-test", "T1", "UBOT"


def timestamp():
    return f"{int(time.time())}.{next(NUMBERS):06}"


class Slack(StandIn):
    name, channel = "slack", "C0IT"
    socket_url = None

    @property
    def settings(self):
        api = f"{self.url}/api"
        return {"SLACK_SIGNING_SECRET": SECRET, "SLACK_BOT_TOKEN": TOKEN, "SLACK_API_URL": api}

    def home(self, person):
        return f"D{person.number}"

    def message(self, person, text, *, in_public=False, reply_to=None, file=None, company=TEAM):
        event = {"user": f"U{person.number}", "ts": timestamp(), "text": html.escape(text, False)}
        if in_public:
            event |= {
                "type": "app_mention",
                "channel": "C0ALL",
                "text": f"<@{BOT}> {event['text']}",
            }
        else:
            event |= {"type": "message", "channel": self.home(person), "channel_type": "im"}
        if reply_to:
            event["thread_ts"] = reply_to.id
        if file:
            files = [{"id": "F1", "name": "shot.png", "url_private_download": file}]
            event |= {"subtype": "file_share", "files": files}
        return {
            "type": "event_callback",
            "event_id": f"Ev{next(NUMBERS)}",
            "team_id": company,
            "authorizations": [{"team_id": company, "user_id": BOT}],
            "event": event,
        }

    def echo(self, person, text):
        request = self.message(person, text)
        request["event"]["bot_id"] = "B1"
        return request

    def press(self, person, post, value):
        return {
            "type": "block_actions",
            "team": {"id": TEAM},
            "user": {"id": f"U{person.number}"},
            "container": {"type": "message", "message_ts": post.id, "channel_id": post.place},
            "message": {"ts": post.id, "thread_ts": post.raw.get("thread_ts")},
            "actions": [{"type": "button", "value": value, "action_ts": timestamp()}],
        }

    def encode(self, request):
        text = json.dumps(request)
        return (
            urlencode({"payload": text}) if request["type"] == "block_actions" else text
        ).encode()

    def proof(self, body, *, is_forged=False, age=0):
        sent = str(int(time.time()) - age)
        signer = SignatureVerifier("another" if is_forged else SECRET)
        kind = "json" if body.startswith(b"{") else "x-www-form-urlencoded"
        return {
            "Content-Type": f"application/{kind}",
            "X-Slack-Request-Timestamp": sent,
            "X-Slack-Signature": signer.generate_signature(timestamp=sent, body=body),
        }

    def answer(self, _verb, path, headers, body):
        method, token = path.removeprefix("/api/"), headers["Authorization"]
        if path in self.files:
            page = (200, b"Sign in", ("Content-Type", "text/html"))
            return (200, self.files[path]) if token == f"Bearer {TOKEN}" else page
        if token != f"Bearer {APP_TOKEN if method == 'apps.connections.open' else TOKEN}":
            return 200, {"ok": False, "error": "invalid_auth"}
        if method in ("chat.postMessage", "chat.update"):
            return self.post(method, json.loads(body))
        assert "json" not in headers.get("Content-Type", ""), f"{method} takes no JSON"
        return 200, {"ok": True} | self.read(method, dict(parse_qsl(body.decode())))

    def read(self, method, given):
        people = {f"U{person.number}": person for person in self.people}
        match method:
            case "auth.test":
                return {"team_id": TEAM, "team": "Lotus Labs", "user": "frontdesk", "user_id": BOT}
            case "apps.connections.open":
                return {"url": self.socket_url}
            case "users.info":
                it = people[given["user"]]
                user = {
                    "team_id": "T2" if it.is_of_another_company else TEAM,
                    "is_restricted": it.is_guest,
                    "is_stranger": False,
                    "tz": it.zone,
                    "profile": {"real_name": it.name, "email": it.email},
                }
                return {"user": user}
            case "conversations.open":
                return {"channel": {"id": self.home(people[given["users"]])}}
            case "conversations.history" | "conversations.replies":
                assert given["include_all_metadata"] == "true"
                posts = self.posts_in(given["channel"])
                posts = [it for it in posts if it.raw.get("thread_ts") == given.get("ts")]
                return {"messages": [it.raw | {"ts": it.id} for it in posts]}
        raise AssertionError(f"the app has no scope for {method}")

    def post(self, method, message):
        assert len(message["blocks"]) <= 50
        assert len(message["text"]) <= 4000
        blocks = [Block.parse(block).to_dict() for block in message["blocks"]]
        texts = [block["text"] for block in blocks if block["type"] == "section"]
        assert all(it["text"] and (it["type"] == "plain_text" or it["verbatim"]) for it in texts)
        markup = "\n".join(it["text"] for it in texts)
        assert not re.search("<[@!#]", markup + message["text"]), "it would mention someone"
        post = Post(
            id=message["ts"] if method == "chat.update" else timestamp(),
            place=message["channel"],
            raw=message,
            text=html.unescape(re.sub(r"<(?:[^>|]*\|)?([^>]*)>", r"\1", markup)),
            buttons={
                it["text"]["text"]: it["value"] for b in blocks for it in b.get("elements", [])
            },
            links=re.findall(r"<([^>|]*)", markup),
        )
        return self.keep(post, (200, {"ok": True, "ts": post.id}))
