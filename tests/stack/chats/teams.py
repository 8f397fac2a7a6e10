"""The Bot Connector, with its keys, and Entra's token endpoint."""

import json
import time
from urllib.parse import parse_qsl, unquote

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa

from chats.base import NUMBERS, Post, StandIn

APP, TENANT = "11111111-2222-3333-4444-555555555555", "aaaaaaaa-2222-3333-4444-555555555555"
BOT, SECRET, TOKEN = f"28:{APP}", "app-secret", "access-token"
KEY, OTHER_KEY = (rsa.generate_private_key(public_exponent=65537, key_size=2048) for _ in "ab")


class Teams(StandIn):
    name, channel = "teams", "19:it@thread.tacv2"

    @property
    def settings(self):
        own = {"TEAMS_APP_ID": APP, "TEAMS_APP_SECRET": SECRET, "TEAMS_TENANT_ID": TENANT}
        return own | {"TEAMS_API_URL": self.url}

    def home(self, person):
        return f"a:{person.number}"

    def activity(self, person, conversation, company=TENANT):
        kind = "personal" if conversation.startswith("a:") else "channel"
        return {
            "id": str(next(NUMBERS)),
            "channelId": "msteams",
            "serviceUrl": f"{self.url}/emea/",
            "localTimezone": person.zone,
            "from": {"id": f"29:{person.number}", "aadObjectId": f"object-{person.number}"},
            "recipient": {"id": BOT},
            "conversation": {"id": conversation, "conversationType": kind},
            "channelData": {"tenant": {"id": company}},
        }

    def message(self, person, text, *, in_public=False, reply_to=None, file=None, company=TENANT):
        place = "19:all@thread.tacv2;messageid=1" if in_public else self.home(person)
        entities, attachments = [], [{"contentType": "text/html", "content": text}]
        if in_public:
            entities.append({"type": "mention", "text": "<at>Desk</at>", "mentioned": {"id": BOT}})
            text = f"<at>Desk</at>&nbsp;{text}"
        if reply_to:
            entities.append({"type": "quotedReply", "quotedReply": {"messageId": reply_to.id}})
            text = f'<quoted messageId="{reply_to.id}"/>\r\n{text}'
        if file:
            attachments.append({"contentType": "image/*", "contentUrl": file})
        own = {"type": "message", "text": text, "entities": entities, "attachments": attachments}
        return self.activity(person, place, company) | own

    def echo(self, person, text):
        return self.message(person, text) | {"from": {"id": BOT, "aadObjectId": APP}}

    def press(self, person, post, data):
        action = {"type": "Action.Execute", "verb": "press", "data": data}
        own = {"type": "invoke", "name": "adaptiveCard/action", "value": {"action": action}}
        return self.activity(person, post.place) | own | {"replyToId": post.id}

    def encode(self, request):
        return json.dumps(request).encode()

    def token(self, key=KEY, kid="teams", algorithm="RS256", age=0, **changes):
        """A change to None leaves that claim out."""
        issued = int(time.time()) - age
        claims = {"iss": "https://api.botframework.com", "aud": APP, "nbf": issued}
        claims |= {"exp": issued + 60, "serviceurl": f"{self.url}/emea/"} | changes
        claims = {name: value for name, value in claims.items() if value is not None}
        return jwt.encode(claims, key, algorithm, {"kid": kid})

    def proof(self, _body, *, is_forged=False, age=0):
        token = self.token(OTHER_KEY if is_forged else KEY, age=age)
        return {"Content-Type": "application/json", "Authorization": f"Bearer {token}"}

    def answer(self, verb, path, headers, body):
        if path == "/v1/.well-known/openidconfiguration":
            return 200, {"jwks_uri": f"{self.url}/keys"}
        if path == "/keys":
            key = jwt.algorithms.RSAAlgorithm.to_jwk(KEY.public_key(), as_dict=True)
            channels = {"teams": "msteams", "web": "webchat"}.items()
            return 200, {"keys": [key | {"kid": id, "endorsements": [it]} for id, it in channels]}
        if path == f"/{TENANT}/oauth2/v2.0/token":
            given = dict(parse_qsl(body.decode()))
            assert given["scope"] == "https://api.botframework.com/.default"
            assert given["grant_type"] == "client_credentials"
            if (given["client_id"], given["client_secret"]) != (APP, SECRET):
                return 401, {"error": "invalid_client"}
            return 200, {"access_token": TOKEN, "expires_in": 3599}
        assert headers["Authorization"] == f"Bearer {TOKEN}"
        if path in self.files:
            return 200, self.files[path]
        people = {f"29:{person.number}": person for person in self.people}
        match verb, *map(unquote, path.split("/v3/")[1].split("/")):
            case "GET", "conversations", _, "members", id:
                it = people[id]
                return 200, {
                    "name": it.name,
                    "email": it.email,
                    "userRole": "guest" if it.is_guest else "user",
                    "tenantId": "another" if it.is_of_another_company else TENANT,
                }
            case "POST", "conversations":
                chat = json.loads(body)
                assert (chat["bot"]["id"], chat["channelData"]["tenant"]["id"]) == (BOT, TENANT)
                return 201, {"id": self.home(people[chat["members"][0]["id"]])}
            case "POST", "conversations", place, "activities":
                return self.post(place, str(next(NUMBERS)), body)
            case "PUT", "conversations", place, "activities", id:
                return self.post(place, id, body)
        raise AssertionError(f"there is no {verb} {path}")

    def post(self, place, id, body):
        assert len(body.decode().encode("utf-16")) < 80_000
        activity = json.loads(body)
        assert not activity.keys() & {"text", "entities"}, "it could mention someone"
        [card] = [attachment["content"] for attachment in activity["attachments"]]
        lines = [block["inlines"] for block in card["body"]]
        links = [run for line in lines for run in line if "selectAction" in run]
        assert all(run["selectAction"]["url"] == run["text"] for run in links), "a disguised link"
        post = Post(
            id=id,
            place=place,
            raw=activity,
            text="\n".join("".join(run["text"] for run in line) for line in lines),
            buttons={it["title"]: it["data"] for it in card["actions"] if "data" in it},
            links=[run["text"] for run in links]
            + [it["url"] for it in card["actions"] if "url" in it],
        )
        return self.keep(post, (201, {"id": id}))
