"""The sample events, on the state and with the variables that `python -m infra.emulator` provides,
under the runtime emulator that `sam local invoke` runs in its container."""

import json
import platform
import re
import subprocess
import sys
import time
from base64 import b64encode
from contextlib import ExitStack
from functools import cache

import pytest
from slack_sdk.signature import SignatureVerifier

from client import fetch
from deployment import sample_event
from infra.emulator.ministack import LOOPBACK, MiniStack, free_port, server
from infra.emulator.stack import ROOT, functions


class Local:
    """What a developer has, with each function in a runtime emulator of its own."""

    def __init__(self, emulator, variables, start):
        self.emulator, self.variables, self.start = emulator, variables, cache(start)

    def invoke(self, function, payload=None):
        path = "/2015-03-31/functions/function/invocations"
        answer = fetch(self.start(function), "POST", path, payload or sample_event(function))
        assert b"errorType" not in answer.body, answer.body
        return answer.json

    def handles(self, function):
        assert self.invoke(function) == {"batchItemFailures": []}

    def get(self, path, query=""):
        request = sample_event("api") | {"rawPath": path, "rawQueryString": query, "body": None}
        request["requestContext"]["http"]["method"] = "GET"
        return json.loads(self.invoke("api", request)["body"])

    def turn(self, digit):
        return self.get(f"/v1/conversations/{str(digit) * 20}/turns/{str(digit) * 20}")

    def queued(self, lane):
        url = self.variables["ApiFunction"][f"FRONTDESK_{lane}_QUEUE"]
        found = self.emulator.client("sqs").receive_message(QueueUrl=url, MaxNumberOfMessages=10)
        return [json.loads(message["Body"])["conversation"] for message in found["Messages"]]


@pytest.fixture(scope="module")
def local(binaries, sam_home, tmp_path_factory):
    folder = tmp_path_factory.mktemp("events")
    machine = {"aarch64": "arm64"}.get(platform.machine(), platform.machine())
    runtime = next(
        sam_home.glob(f"lib/*/site-packages/samcli/local/rapid/aws-lambda-rie-{machine}")
    )
    options = ["--env-vars", folder / "env.json", "--binaries", binaries]
    command = [sys.executable, "-m", "infra.emulator", *options, "--container-host", LOOPBACK]
    with ExitStack() as running:
        script = subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True)
        running.enter_context(script)
        running.callback(script.terminate)
        ready = next((line for line in script.stdout if line.startswith("Ready")), "")
        assert ready, "the script ended before it was ready"
        emulator = MiniStack(LOOPBACK, int(re.search(r":(\d+)", ready)[1]))
        variables = json.loads((folder / "env.json").read_text())

        def start(function):
            environment = emulator.environment() | variables[functions()[function]]
            # In SAM's container, only the file says where the services are.
            del environment["AWS_ENDPOINT_URL"]
            port = free_port()
            addresses = [
                f"--runtime-interface-emulator-address={LOOPBACK}:{port}",
                f"--runtime-api-address={LOOPBACK}:{free_port()}",
            ]
            command = ["timeout", "900", runtime, *addresses, binaries / function]
            log = folder / f"{function}.log"
            running.enter_context(server(command, environment, (LOOPBACK, port), log))
            return f"{LOOPBACK}:{port}"

        yield Local(emulator, variables, start)


@pytest.mark.parametrize(("name", "base"), [("api", ""), ("api-stage-v1", "/v1")])
def test_the_api_accepts_a_message_on_either_stage(local, name, base):
    response = local.invoke("api", sample_event(name))

    assert response["statusCode"] == 202
    conversation = json.loads(response["body"])["conversation_id"]
    assert response["headers"]["location"].startswith(f"{base}/v1/conversations/{conversation}/")
    assert conversation in local.queued("ROUTER")


@pytest.mark.parametrize(
    ("route", "path", "content"),
    [("/", "/v1", '<base href="/v1/"'), ("/", "/v1/", "<base"), ("/health", "/v1/health", "")],
)
def test_the_public_routes_match_below_a_stage(local, route, path, content):
    request = sample_event("api-stage-v1") | {"rawPath": path, "rawQueryString": "", "body": None}
    request["requestContext"] |= {"routeKey": f"GET {route}", "authorizer": None}
    request["requestContext"]["http"]["method"] = "GET"

    response = local.invoke("api", request)

    assert response["statusCode"] == 200
    assert content in response["body"]


def test_the_api_itself_refuses_a_request_without_verified_claims(local):
    request = sample_event("api")
    del request["requestContext"]["authorizer"]
    request["headers"]["x-user-id"] = "sample-user"

    assert local.invoke("api", request)["statusCode"] == 401


def test_the_router_hands_over(local):
    local.handles("router")

    assert local.turn(1)["steps"][0]["tool"] == "to_ticket"
    assert "1" * 20 in local.queued("TICKET")


@pytest.mark.parametrize(
    ("agent", "digit", "proof"),
    [
        ("faq", 2, "citations"),
        ("ticket", 3, "receipts"),
        ("it", 4, "citations"),
        ("booking", 5, "receipts"),
    ],
)
def test_a_specialist_finishes_its_turn(local, agent, digit, proof):
    assert local.turn(digit)["status"] == "working"

    local.handles(agent)

    turn = local.turn(digit)
    assert (turn["status"], turn["agent"]) == ("done", agent)
    assert turn[proof]


def test_the_custom_function_runs_a_configured_specialist(local):
    local.handles("custom")

    turn = local.turn(8)
    assert (turn["status"], turn["agent"]) == ("done", "travel")
    assert turn["citations"]


def test_triage_files_the_mail(local):
    local.invoke("triage")

    queue = local.get("/v1/tickets", "all=true")["items"]
    assert "My laptop does not start" in [ticket["content"] for ticket in queue]


def test_the_channels_function_takes_the_sample_only_once_it_is_signed_afresh(local):
    request, now = sample_event("channels"), str(int(time.time()))
    assert local.invoke("channels", request)["statusCode"] == 401

    signature = SignatureVerifier("sample").generate_signature(timestamp=now, body=request["body"])
    request["headers"] |= {"x-slack-request-timestamp": now, "x-slack-signature": signature}
    request |= {"body": b64encode(request["body"].encode()).decode(), "isBase64Encoded": True}

    assert json.loads(local.invoke("channels", request)["body"]) == {"challenge": "sample"}


def test_the_dead_letter_consumer_apologises(local):
    assert local.turn(6)["status"] == "working"

    local.handles("dead-letter")

    assert local.turn(6)["status"] == "failed"


def test_the_relay_sends_the_wake_up(local):
    local.handles("relay")

    assert "1" * 20 in local.queued("ROUTER")


def changes(*heads):
    """A stream's records. Each head is its conversation, and the agent that it wakes or None."""
    records = []
    for number, (conversation, agent) in enumerate(heads):
        text = json.dumps(sample_event("relay")).replace("1" * 20, conversation * 20)
        [record] = json.loads(text)["Records"]
        image = record["dynamodb"]["NewImage"]
        signal = json.loads(image.pop("signal")["S"]) | {"agent": agent, "hop": number}
        image |= {"signal": {"S": json.dumps(signal)}} if agent else {}
        record["dynamodb"]["SequenceNumber"] = str(number)
        records.append(record)
    return {"Records": records}


def test_the_relay_sends_no_wake_up_that_a_later_step_has_replaced(local):
    event = changes(("7", "own"), ("8", "own"), ("9", "own"), ("7", None), ("8", "own"))

    assert local.invoke("relay", event)["batchItemFailures"] == []

    sent = [each for each in local.queued("CUSTOM") if each[0] in "789"]
    assert sorted(sent) == ["8" * 20, "9" * 20]


def test_the_relay_skips_what_it_can_never_send_and_stops_where_a_queue_fails(local):
    gone = local.variables["RelayFunction"]["FRONTDESK_IT_QUEUE"]
    local.emulator.client("sqs").delete_queue(QueueUrl=gone)
    event = changes(("7", "Not a name"), ("8", "it"), ("9", "faq"))

    failures = local.invoke("relay", event)["batchItemFailures"]

    assert failures == [{"itemIdentifier": "1"}]


def test_the_notifier_sends_the_mail_once(local):
    local.handles("notifier")
    local.handles("notifier")

    sent = fetch(f"{LOOPBACK}:{local.emulator.port}", "GET", "/_ministack/ses/messages").json
    [mail] = [mail for account in sent["messages"].values() for mail in account]
    assert "TICKET-27777777" in mail["Subject"]


def test_a_failure_is_reported_with_every_message_behind_it(local):
    mail, wake = sample_event("notifier")["Records"][0], sample_event("router")["Records"][0]
    records = [mail | {"messageId": "a"}, wake | {"messageId": "b"}, mail | {"messageId": "c"}]

    failures = local.invoke("notifier", {"Records": records})["batchItemFailures"]

    assert [failure["itemIdentifier"] for failure in failures] == ["b", "c"]
