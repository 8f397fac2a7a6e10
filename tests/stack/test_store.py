"""The store's contract on DynamoDB, also under the setbacks that the emulator never causes."""

import json
import subprocess
from datetime import datetime

import pytest

from client import eventually
from infra.emulator.stack import ROOT
from wiretap import refuse

FORMAT_1 = ROOT / "shared" / "contract" / "fixtures" / "format-1.jsonl"


def tables(world, name):
    deployment = world.deploy(name)
    deployment.stack.unplug()
    return deployment


def contract(deployment, *arguments):
    world = deployment.world
    environment = world.emulator.environment() | deployment.stack.variables("ApiFunction")
    environment["FRONTDESK_AWS_ENDPOINT"] = world.wiretap.endpoint(deployment.name, "contract", 0)
    command = [world.binaries / "examples" / "store_contract", *arguments]
    done = subprocess.run(
        command, env=environment, capture_output=True, text=True, timeout=900, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def every(nth, *operations):
    """Picks each nth call of the operations, but never the same request twice."""
    seen, picked = [], set()

    def applies(call):
        if call.operation not in operations:
            return False
        seen.append(call)
        request = str(call.json | {"ClientRequestToken": None})
        if len(seen) % nth or request in picked:
            return False
        picked.add(request)
        return True

    return applies


def busy_item(call, forward):
    others = [{"Code": "None"}] * (len(call.json["TransactItems"]) - 1)
    reasons = [*others, {"Code": "TransactionConflict"}]
    return refuse("TransactionCanceledException", CancellationReasons=reasons)(call, forward)


def nothing_read(call, _forward):
    answer = {"Responses": {}, "UnprocessedKeys": call.json["RequestItems"]}
    return 200, [], json.dumps(answer).encode()


def test_the_contract_holds_through_conflicts_and_unprocessed_keys(world):
    store = tables(world, "contract")
    plain = ("PutItem", "UpdateItem", "DeleteItem")

    with (
        store.fault(every(7, "TransactWriteItems"), busy_item) as transactions,
        store.fault(every(7, *plain), refuse("TransactionConflictException")) as writes,
        store.fault(every(9, "BatchGetItem"), nothing_read) as reads,
    ):
        report = contract(store)

    assert report.count(": ok") >= 10, report
    assert min(transactions.hits, writes.hits, reads.hits) > 0
    calls = store.calls()
    assert "Scan" not in {call.operation for call in calls}
    assert any(call.mentions("ExclusiveStartKey") for call in calls)
    for call in calls:
        if call.operation in ("Query", "BatchGetItem"):
            assert call.mentions('"ConsistentRead":true')


def format_1_row(item):
    """How format 1 lays an item out in DynamoDB. It is spelt out here so that it cannot change."""
    row = {
        "pk": {"S": item["key"]["partition"]},
        "sk": {"S": item["key"]["sort"]},
        "version": {"N": str(item["version"])},
        "format": {"N": str(item["format"])},
        "body": {"S": item["body"]},
    }
    if item["expires_at"]:
        row["expires_at"] = {"N": str(int(datetime.fromisoformat(item["expires_at"]).timestamp()))}
    if item["signal"]:
        row["signal"] = {"S": json.dumps(item["signal"])}
    return row


def test_tables_of_format_1_open_and_carry_on(world):
    store = tables(world, "format-one")
    for line in FORMAT_1.read_text(encoding="utf-8").splitlines():
        item = json.loads(line)
        table = store.stack.resources[item["key"]["table"].capitalize()]
        world.emulator.client("dynamodb").put_item(TableName=table, Item=format_1_row(item))

    contract(store, "fixture")

    assert any(call.operation == "TransactWriteItems" for call in store.calls())


def test_the_timer_sends_a_mail_that_has_fallen_due_and_no_other(offline):
    user, lines = offline.user(), FORMAT_1.read_text(encoding="utf-8").splitlines()
    mail = next(item for item in map(json.loads, lines) if item["key"]["sort"].startswith("mail#"))
    effect = json.loads(mail["body"]) | {"to": user.email}
    table = offline.stack.resources["Conversations"]
    for number, sort in enumerate(["due#000000000000000001-a", "due#999999999999999999-a"]):
        body = json.dumps({"reference": mail["signal"] | {"sequence": number}, "effect": effect})
        key = {"partition": f"schedule#{number}", "sort": sort}
        row = format_1_row(mail | {"key": key, "body": body, "signal": None})
        offline.emulator.client("dynamodb").put_item(TableName=table, Item=row)

    eventually(lambda: offline.mails(user.email), "the timer")
    offline.drain()

    assert len(offline.mails(user.email)) == 1
    assert "Scan" not in {call.operation for call in offline.calls()}


@pytest.mark.parametrize("attributes", [{}, {"signal": {"S": '{"kind":"of the future"}'}}])
def test_a_newer_format_is_refused_and_left_untouched(offline, attributes):
    user = offline.user()
    ticket = user.open_ticket()
    dynamodb, table = offline.emulator.client("dynamodb"), offline.stack.resources["Tickets"]
    [row] = [row for row in offline.rows("Tickets") if row["pk"]["S"] == ticket]
    newer = row | {"format": {"N": "99"}} | attributes
    dynamodb.put_item(TableName=table, Item=newer)

    staff = offline.user(groups=["staff"])
    answer = staff.request("PATCH", f"/v1/tickets/{ticket}", {"status": "Resolving"})

    assert answer.status >= 500
    assert "format version 99" in answer.body.decode() + offline.logs("api")
    assert newer in offline.rows("Tickets")
    dynamodb.put_item(TableName=table, Item=row)
