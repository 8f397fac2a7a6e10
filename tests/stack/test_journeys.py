"""A signed-in user's errands, through API Gateway, the queues and the separate binaries."""

import json
import re

import pytest

from client import POLICY, TICKET, TROUBLE, booking, eventually
from deployment import SENDER
from wiretap import refuse


@pytest.fixture(params=["offline", "converse"])
def desk(request, world):
    return request.getfixturevalue(request.param)


def invitation(mail):
    calendar = next(part for part in mail.walk() if part.get_content_type() == "text/calendar")
    lines = re.sub(r"\r?\n ", "", calendar.get_content()).splitlines()
    return dict(line.split(":", 1) for line in lines if ":" in line)


def test_a_user_opens_a_ticket_and_gets_a_mail(desk):
    user = desk.user()
    asked = user.say(TICKET)
    assert user.tickets() == []

    done = user.approve(asked)

    assert (done["status"], done["degraded"]) == ("done", False)
    [ticket] = user.tickets()
    assert [receipt["id"] for receipt in done["receipts"]] == [ticket]
    [mail] = eventually(lambda: desk.mails(user.email), "the mail")
    [sent] = [sent for sent in desk.outbox() if user.email in str(sent["To"])]
    assert sent["Source"] == SENDER
    for kind in ("plain", "html"):
        assert ticket in mail.get_body((kind,)).get_content()


def test_a_user_books_a_room_and_cancels_its_invitation(desk):
    user = desk.user()
    [receipt] = user.approve(user.say(booking("tomorrow")))["receipts"]
    assert user.get(f"/v1/bookings/{receipt['id']}")["room"] == "orchid"

    user.approve(user.say(f"Cancel booking {receipt['id']}"))

    assert user.get(f"/v1/bookings/{receipt['id']}")["status"] == "Canceled"
    desk.drain()
    booked, canceled = map(invitation, desk.mails(user.email))
    assert (booked["METHOD"], canceled["METHOD"]) == ("REQUEST", "CANCEL")
    assert booked["UID"] == canceled["UID"]
    assert int(booked["SEQUENCE"]) < int(canceled["SEQUENCE"])


def test_a_policy_question_gets_a_cited_answer(desk):
    turn = desk.user().say(POLICY)

    assert (turn["status"], turn["agent"], turn["degraded"]) == ("done", "faq", False)
    assert "leave" in turn["citations"][0]["source"]


def test_the_it_agent_searches_the_web_with_the_key_from_secrets_manager(converse, world):
    turn = converse.user().say(TROUBLE)

    assert turn["citations"][-1]["url"].startswith("https://")
    assert world.loopback["tavily_key"] not in str(converse.stack.variables("ItFunction"))


def test_staff_finish_a_ticket_and_its_owner_is_told(offline):
    user, staff = offline.user(), offline.user(groups=["staff"])
    ticket = user.open_ticket()

    for work in ({"status": "Resolving"}, {"status": "Finished", "comment": "Swapped it"}):
        assert staff.request("PATCH", f"/v1/tickets/{ticket}", work).status == 200

    offline.drain()
    _opened, _resolving, finished = offline.mails(user.email)
    assert "Swapped it" in finished.get_body(("plain",)).get_content()


def test_the_desk_stays_open_while_bedrock_refuses_every_call(world):
    # A stack of its own, since the circuit breakers stay open for a while.
    desk = world.deploy("outage").publish("--embeddings", "none")
    user = desk.user()
    with desk.fault(lambda call: call.service == "bedrock", refuse("AccessDeniedException", 403)):
        turn = user.say(TICKET, require_confirmation=False)

    assert turn["degraded"]
    assert user.tickets() == [turn["receipts"][0]["id"]]
    assert '"ModelMisconfigured":1' in desk.logs()


def test_one_trace_id_runs_through_the_logs_and_nothing_personal_does(converse, world):
    user = converse.user()
    turn = user.say(TICKET, require_confirmation=False)
    converse.drain()

    for function in ("api", "router", "ticket"):
        lines = [json.loads(line) for line in converse.logs(function).splitlines()]
        assert any(line.get("trace_id") == turn["trace_id"] for line in lines), function
    for secret in ("crack across", user.email, user.token, world.loopback["tavily_key"]):
        assert secret not in converse.logs()
