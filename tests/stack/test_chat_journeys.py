"""Slack and Teams, each with the local program and with a stack."""

import re

import pytest

from client import PNG, POLICY, TICKET, booking, eventually
from wiretap import kill


@pytest.fixture(params=["local", "deployed"])
def desk(request, world):
    return request.getfixturevalue(f"{request.param}_in_chats")


@pytest.fixture(params=["slack", "teams"])
def chat(request, desk):
    return getattr(desk, request.param)


def ticket_in(post):
    return re.search(r"TICKET-\w+", post.text)[0]


def test_a_mention_gets_a_cited_answer_in_private_which_can_be_rated(desk, chat):
    an = chat.person()

    answer = an.ask(POLICY, "Sources:", in_public=True)

    assert "people/leave.md" in answer.text
    assert [post for post in chat.posts if "all" in post.place.lower()] == []
    an.press(answer, "👎 Not helpful")
    an.hear("Thank you")
    assert POLICY in str(desk.user(["staff"]).get("/v1/reviews"))


def test_a_booking_is_approved_by_its_button_and_only_by_who_was_asked(desk, chat):
    an, stranger = chat.person(), chat.person()
    card = an.ask(booking("tomorrow" if chat.name == "slack" else "in 3 days"), "Approve")

    stranger.press(card, "Decline")
    stranger.ask("hello", "I can help with")
    an.press(card, "Approve")
    an.press(card, "Approve")

    receipt = an.hear("BOOKING-")
    assert (receipt.id, "Approve" in receipt.buttons) == (card.id, False)
    booked = desk.user(["staff"]).get(
        f"/v1/bookings/{re.search(r'BOOKING-[0-9A-Z]+', receipt.text)[0]}"
    )
    assert (booked["customer_name"], booked["email"]) == (an.name, an.email)
    assert "T15:00:00+09:00" in str(booked)
    an.ask(POLICY, "Sources:")
    assert sum("BOOKING-" in post.text for post in an.posts) == 1


def test_a_handover_carries_staffs_reply_and_the_answer_with_its_screenshot(desk, chat):
    an, staff = chat.person(), desk.user(["staff"])
    path = f"/v1/tickets/{ticket_in(an.ask('cho mình gặp nhân viên hỗ trợ', 'TICKET-'))}"

    assert staff.request("PATCH", path, {"comment": "Máy báo lỗi gì?"}).status == 200
    assert "Bộ phận hỗ trợ nhắn" in an.hear("Máy báo lỗi gì?").text
    an.write("lỗi 809 nè", file=chat.file(PNG))

    ticket = eventually(lambda: "lỗi 809" in str(it := staff.get(path)) and it, "the answer")
    assert [file["size"] for it in ticket["comments"] for file in it["attachments"]] == [len(PNG)]
    assert staff.request("PATCH", path, {"finish": True}).status == 200
    an.hear("Có tin mới")


def test_a_link_joins_the_chat_to_an_account_once(desk, chat):
    account = desk.user()
    an = chat.person(account.email)
    an.press(an.ask(TICKET, "Approve"), "Approve")
    ticket = ticket_in(an.hear("TICKET-"))
    path = "/v1/links/" + an.ask("link", "#/link/").links[0].split("/")[-1]

    assert account.get(path)["name"] == an.name
    assert account.tickets() == []
    assert account.request("POST", path).status == 204
    assert desk.user().request("POST", path).status == 404

    an.hear("now joined")
    assert account.tickets() == [ticket]
    assert account.get("/v1/me/export")["chats"][0]["chat"] == chat.name
    assert account.request("DELETE", "/v1/me").status == 204
    assert desk.user(["staff"]).request("GET", f"/v1/tickets/{ticket}").status == 404


def test_what_is_forged_stale_replayed_echoed_or_foreign_changes_nothing(desk, chat):
    an = chat.person()
    first = an.write(POLICY)
    request = chat.message(an, "I want to talk to a person")
    body = chat.encode(request)

    assert chat.deliver(request, chat.proof(body, is_forged=True)).status == 401
    assert chat.deliver(request, chat.proof(body, age=400)).status == 401
    assert chat.deliver(request, {"Content-Type": "application/json"}).status == 401
    assert chat.deliver(first).status == 200
    assert chat.deliver(chat.echo(an, "I want to talk to a person")).status == 200
    foreign = chat.deliver(chat.message(an, "I want to talk to a person", company="other"))
    assert foreign.status == {"slack": 200, "teams": 403}[chat.name]

    an.ask("How many sick days do I have?", "10 paid sick days")
    assert len(an.posts) == 2
    assert not any(words in desk.logs() for words in ("sick days", an.email, "xoxb", "app-secret"))


def test_a_function_that_is_killed_loses_no_reply(world, deployed_in_chats):
    def is_at_work(call):
        return (call.function, call.operation) == ("channels", "Query")

    an = deployed_in_chats.slack.person()
    with deployed_in_chats.deployment.fault(is_at_work, kill, times=1) as fault:
        an.ask(POLICY, "Sources:")

    assert (fault.hits, len(an.posts)) == (1, 1)


def test_a_stack_has_no_chats_unless_asked_and_takes_no_teams_channel(offline, local_in_chats):
    flags = ["--stack", offline.name, "--config", local_in_chats.config, "--embeddings", "none"]

    refused = offline.world.frontdesk("publish", *flags)

    assert "Channels=true" in refused.stderr
    assert [name for name in offline.stack.resources if "Channel" in name] == []


def test_doctor_tries_the_credentials(world, deployed_in_chats):
    settings = deployed_in_chats.settings | {"TEAMS_APP_SECRET": "old"}

    deployed = world.frontdesk("doctor", "--stack", "chats").stdout
    local = world.frontdesk("doctor", "--local", "--embeddings", "none", **settings).stdout

    assert "ok    Chat slack: frontdesk, in the workspace Lotus Labs" in deployed
    assert "ok    Chat teams" in deployed
    assert "FAULT Chat teams: Entra answered 401 Unauthorized invalid_client" in local
