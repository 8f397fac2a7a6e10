"""The roles grant no more than is used. `conftest.py` checks, in every test, that they suffice."""

from dataclasses import replace

import pytest

from chats.desks import DeployedDesk
from client import PNG, POLICY, TROUBLE, booking
from deployment import SENDER
from infra.emulator.stack import functions
from roles import arn, listed, needs

# Lambda does these in a function's name, and S3 consults ListBucket by itself.
ON_ITS_BEHALF = {
    "logs:CreateLogStream",
    "logs:PutLogEvents",
    "sqs:ReceiveMessage",
    "sqs:DeleteMessage",
    "sqs:GetQueueAttributes",
    "dynamodb:DescribeStream",
    "dynamodb:GetRecords",
    "dynamodb:GetShardIterator",
    "dynamodb:ListStreams",
    "s3:ListBucket",
}
CONFIGURATION = """
rooms = [{ id = "orchid", name = "Orchid", capacity = 8 }]
guardrail = { id = "abc123example", version = "1" }
agents.travel = { description = "Business trips.", documents = "." }
"""


@pytest.fixture(scope="module")
def toured(world, tmp_path_factory):
    """A desk with every option on, after a user has made each function work."""
    config = tmp_path_factory.mktemp("roles") / "frontdesk.toml"
    config.write_text(CONFIGURATION)
    key = world.loopback["tavily_key"]
    desk = world.deploy(
        "tour", SenderAddress=SENDER, TavilyApiKey=key, EmailTriage="true", Channels="true"
    )
    user = desk.publish("--config", str(config)).user()
    ticket = user.open_ticket()
    [booked] = user.say(booking("tomorrow"))["receipts"]
    for message in [
        f"Update {ticket}: it flickers as well",
        "List my tickets",
        f"Move {booked['id']} to tomorrow at 4pm",
        "List my bookings",
        f"Cancel {booked['id']}",
        POLICY,
        TROUBLE,
        "I want to talk to a person",
    ]:
        turn = user.say(message, attachments=[user.upload("shot.png", PNG)])
        assert turn["status"] in ("done", "with_human"), message
    staff = desk.user(["staff"])
    assert staff.request("POST", f"/v1/tickets/{ticket}/suggestion").status == 200
    wake = next(call for call in desk.calls() if call.operation == "SendMessage")
    desk.send("DeadLetterQueue", wake.json["MessageBody"], "late")
    desk.send("CustomQueue", wake.json["MessageBody"].replace("primary", "travel"), "late")
    file = "Content-Disposition: attachment; filename=printer.log\r\n"
    desk.triage(desk.arrival("tour@example.com", "My printer is broken", "Error 7", file))
    chats = DeployedDesk(desk)
    chats.slack.person().ask(POLICY, "Sources:", file=chats.slack.file(PNG))
    desk.drain()
    chats.stop()
    user.get("/v1/me/export")
    assert user.request("DELETE", "/v1/me").status == 204
    return desk


def test_every_function_made_calls_and_its_role_allows_them_all(toured):
    calls = toured.calls()

    assert {call.function for call in calls} == set(functions())
    assert [call for call in calls if toured.role(call.function).denials(call)] == []


def test_a_call_from_the_wrong_function_would_be_denied(toured):
    mail = next(call for call in toured.calls() if call.service == "ses")
    forged = replace(mail, body=mail.body.replace(b"Source=desk", b"Source=boss"))

    assert toured.role("ticket").denials(mail)
    assert toured.role("notifier").denials(forged)


def test_every_granted_action_is_used_and_none_is_granted_on_everything(toured):
    roles = [toured.role(function) for function in functions()]
    used = {action for call in toured.calls() for action, _resource in needs(call)}

    assert {action for role in roles for action in role.actions()} - used == ON_ITS_BEHALF
    assert not any("*" in listed(each["Resource"]) for role in roles for each in role.statements)


def test_only_the_functions_that_need_a_resource_can_reach_it(toured):
    def allowed(action, resource):
        return {name for name in functions() if toured.role(name).allows(action, resource)}

    resources = toured.stack.resources
    with_tickets = {"ticket", "triage", "notifier", "channels"}
    for table, owners in (("Tickets", with_tickets), ("Bookings", {"booking"})):
        for action in ("dynamodb:BatchGetItem", "dynamodb:PutItem"):
            assert allowed(action, arn("dynamodb", f"table/{resources[table]}")) == {"api", *owners}
    index = f"arn:aws:s3:::{resources['BundleBucket']}/index"
    assert allowed("s3:GetObject", index) == {"api", "faq", "it", "custom"}
    file = f"arn:aws:s3:::{resources['FilesBucket']}/any"
    assert allowed("s3:PutObject", file) == {"api", "triage", "channels"}
    assert allowed("s3:DeleteObject", file) == {"api", "notifier"}
    assert allowed("secretsmanager:GetSecretValue", resources["TavilySecret"]) == {"it", "custom"}
    assert allowed("sqs:SendMessage", toured.stack.outputs["MailQueueArn"]) == {"relay"}
    secret = arn("secretsmanager", "secret:tour/channels-AbCdEf")
    assert allowed("secretsmanager:GetSecretValue", secret) == {"channels"}
