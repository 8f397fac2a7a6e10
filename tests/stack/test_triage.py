"""Incoming mail: the message in S3, and SES's event sent to the function."""

import json

import pytest

from client import eventually
from deployment import SENDER
from wiretap import refuse

TROUBLE = "My laptop shows an error and I cannot log in. Please help."


@pytest.fixture(scope="module")
def desk(world):
    deployment = world.deploy("mailroom", SenderAddress=SENDER, EmailTriage="true")
    return deployment.publish("--embeddings", "none")


@pytest.fixture(scope="module")
def staff(desk):
    return desk.user(groups=["staff"])


def tickets_from(staff, sender, path="/v1/tickets?all=true"):
    return [ticket for ticket in staff.get(path)["items"] if ticket["mail"]["from"] == sender]


def test_triage_is_off_by_default(offline):
    assert not {"TriageFunction", "MailBucket"} & offline.stack.resources.keys()


def test_a_mail_becomes_one_ticket_and_a_reply_becomes_its_comment(desk, staff):
    sender = "an.mail@example.com"
    event = desk.arrival(sender, "Laptop trouble", TROUBLE)

    desk.triage(event)
    desk.triage(event)

    [ticket] = tickets_from(staff, sender)
    assert (ticket["content"], ticket["mail"]["category"]) == ("Laptop trouble", "support")
    desk.drain()
    [acknowledgement] = desk.mails(sender)

    reply = "It is a ThinkPad.\n\nOn 4/1/27 09:12, Desk wrote:\n> Opened"
    desk.triage(desk.arrival(sender, f"Re: {acknowledgement['Subject']}", reply))

    [ticket] = tickets_from(staff, sender)
    assert [comment["text"] for comment in ticket["comments"]] == ["It is a ThinkPad."]
    assert staff.get(f"/v1/tickets/{ticket['ticket_id']}")["comments"][0]["whole_text"] == reply
    assert sender not in desk.logs()


def test_the_verdicts_come_from_ses(desk, staff):
    first = len(desk.calls())
    desk.triage(desk.arrival("virus@example.com", "Invoice", TROUBLE, virusVerdict="FAIL"))
    assert "bedrock" not in {call.service for call in desk.calls()[first:]}
    desk.triage(desk.arrival("forged@example.com", "Help", TROUBLE, dmarcVerdict="FAIL"))

    desk.drain()
    assert len(tickets_from(staff, "virus@example.com", "/v1/mail/set-aside")) == 1
    assert not tickets_from(staff, "forged@example.com")[0]["mail"]["authentic"]
    assert desk.mails("virus@example.com") + desk.mails("forged@example.com") == []


def test_a_mail_that_could_not_be_filed_comes_back_through_the_retry_queue(desk, staff):
    event = desk.arrival("patient@example.com", "Printer", TROUBLE)
    with desk.fault(lambda call: call.service == "dynamodb", refuse("AccessDeniedException")):
        assert "AccessDeniedException" in desk.triage(event, fails=True)

    # As Lambda does once its own retries are used up.
    queue = desk.stack.resources["TriageRetryQueue"]
    desk.emulator.client("sqs").send_message(QueueUrl=queue, MessageBody=json.dumps(event))

    eventually(lambda: tickets_from(staff, "patient@example.com"), "the ticket")
