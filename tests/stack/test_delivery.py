"""Wake-ups and mails that are lost, repeated or keep failing."""

import json

import pytest

from client import TICKET, booking, eventually
from deployment import SENDER
from wiretap import kill, lose_answer, refuse

LEASE_SECONDS = 15
UNVERIFIED = (
    "Email address is not verified. The following identities failed the check in region US-EAST-1: "
)
QUEUES = {"primary": "RouterQueue", "ticket": "TicketQueue"}


def commit_by(function, user):
    return lambda call: (
        (call.function, call.operation) == (function, "TransactWriteItems")
        and call.mentions(user.id)
    )


def mail_to(user):
    return lambda call: call.service == "ses" and call.mentions(user.email.split("@")[0])


def sends(desk, text):
    return [
        call for call in desk.calls() if call.operation == "SendMessage" and call.mentions(text)
    ]


def stored(desk, user):
    rows = desk.rows("Conversations") + desk.rows("Tickets")
    return [row for row in rows if user.id in str(row)]


def test_with_the_direct_send_suppressed_the_relay_alone_finishes_the_turn(offline):
    user = offline.user()

    def direct(call):
        return call.operation == "SendMessage" and call.function != "relay"

    with offline.fault(direct, refuse("AccessDenied", 403)) as suppressed:
        ticket = user.open_ticket()

    assert suppressed.hits >= 2
    assert user.tickets() == [ticket]


def test_repeated_signals_change_nothing(offline):
    user = offline.user()
    ticket = user.open_ticket()
    offline.drain()
    before = stored(offline, user)
    signals = {call.json["MessageBody"] for call in sends(offline, user.id)}

    for body in signals:
        queue = QUEUES.get(json.loads(body).get("agent"), "MailQueue")
        offline.send(queue, body, ticket)
        if queue != "MailQueue":
            offline.send("DeadLetterQueue", body, ticket)
    offline.send("TicketQueue", "not a signal", ticket)
    offline.drain()

    assert {json.loads(body).get("agent") for body in signals} == {"primary", "ticket", None}
    assert stored(offline, user) == before != []
    assert len(offline.mails(user.email)) == 1


def test_a_commit_whose_answer_is_lost_happens_once(offline):
    user = offline.user()
    asked = user.say(TICKET)

    with offline.fault(commit_by("ticket", user), lose_answer, times=3) as lost:
        done = user.approve(asked)

    assert lost.hits > 0
    assert user.tickets() == [receipt["id"] for receipt in done["receipts"]] != []


def test_a_step_that_keeps_failing_is_retried_within_seconds_and_ends_in_an_apology(offline):
    user = offline.user()
    first = len(offline.calls())

    with offline.fault(commit_by("ticket", user), refuse("AccessDeniedException")):
        turn = user.say(TICKET, require_confirmation=False)

    waits = [
        call.json["VisibilityTimeout"]
        for call in offline.calls()[first:]
        if (call.function, call.operation) == ("ticket", "ChangeMessageVisibility")
    ]
    assert [wait for wait in waits if wait != LEASE_SECONDS] == [1, 2, 4, 8]
    assert (turn["status"], user.tickets()) == ("failed", [])
    assert "sorry" in turn["reply"].lower()
    assert user.say("Hello")["status"] == "done"


def test_a_killed_function_costs_a_retry_and_one_that_always_dies_an_apology(offline):
    # Both at once, since each death takes a lease to be noticed.
    lucky, unlucky = offline.user(), offline.user()
    first = len(offline.calls())

    with (
        offline.fault(commit_by("ticket", lucky), kill, times=1) as once,
        offline.fault(commit_by("booking", unlucky), kill),
    ):
        opening = lucky.start(message=TICKET, require_confirmation=False)
        booked = unlucky.say(booking("tomorrow", "Mekong"), require_confirmation=False)
        opened = lucky.settled(opening)

    assert (once.hits, opened["status"], len(lucky.tickets())) == (1, "done", 1)
    assert (booked["status"], unlucky.get("/v1/bookings")["items"]) == ("failed", [])
    assert any(map(commit_by("dead-letter", unlucky), offline.calls()[first:]))
    assert unlucky.say("Hello")["status"] == "done"


def test_the_router_takes_a_lease_only_on_a_message_that_has_come_back(offline):
    user = offline.user()
    offline.drain()
    first = len(offline.calls())

    with offline.fault(commit_by("router", user), refuse("AccessDeniedException"), times=1):
        assert user.say("Hello")["status"] == "done"

    waits = [
        call.json["VisibilityTimeout"]
        for call in offline.calls()[first:]
        if (call.function, call.operation) == ("router", "ChangeMessageVisibility")
    ]
    assert waits == [1, LEASE_SECONDS]


def test_waiting_turns_settle_in_order(offline):
    user = offline.user()

    turns = [user.start(message=f"Hello, number {number}") for number in range(8)]

    assert {user.settled(turn)["status"] for turn in turns} == {"done"}
    messages = user.get(f"/v1/conversations/{user.conversation}/messages?limit=50")["items"]
    replies = [message["turn_id"] for message in messages if message["role"] == "assistant"]
    assert replies[::-1] == [turn["turn_id"] for turn in turns]


def test_a_throttled_mail_is_sent_later_and_a_rejected_one_is_dropped(offline):
    patient, rejected = offline.user(), offline.user()

    with (
        offline.fault(mail_to(patient), refuse("Throttling"), times=2) as throttled,
        offline.fault(mail_to(rejected), refuse("MessageRejected")) as refused,
    ):
        tickets = [patient.open_ticket()], [rejected.open_ticket()]
        eventually(lambda: offline.mails(patient.email), "the mail")
        offline.drain()

    assert (patient.tickets(), rejected.tickets()) == tickets
    assert (throttled.hits, len(offline.mails(patient.email))) == (2, 1)
    assert (refused.hits, offline.mails(rejected.email)) == (1, [])
    lines = [json.loads(line) for line in offline.logs("notifier").splitlines() if "_aws" in line]
    assert [line["Service"] for line in lines if line.get("Dropped")] == [offline.name]


@pytest.mark.parametrize(
    ("code", "message", "logged"),
    [
        ("MessageRejected", f"{UNVERIFIED}{SENDER}", "the sender is not verified"),
        ("MessageRejected", f"{UNVERIFIED}someone@example.org", "in its sandbox"),
        ("ConfigurationSetDoesNotExist", "", "ConfigurationSetDoesNotExist"),
        ("MailFromDomainNotVerifiedException", "", "MailFromDomainNotVerified"),
    ],
)
def test_mail_that_an_operator_can_save_is_kept_until_they_have(offline, code, message, logged):
    user = offline.user()

    with offline.fault(mail_to(user), refuse(code, message=message)) as refused:
        user.open_ticket()
        eventually(lambda: refused.hits >= 2, "another try")

    eventually(lambda: offline.mails(user.email), "the mail")
    assert logged in offline.logs("notifier")
    assert "@example." not in offline.logs("notifier")
