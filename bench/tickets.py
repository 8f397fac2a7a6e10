"""The CPU time and the requests of one confirmed ticket, on warm functions."""

import json
import time
import uuid
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from queue import SimpleQueue
from typing import Any

from bench.process import cpu_ms
from bench.runtime import Function
from bench.services import Services
from infra.emulator import stack

MESSAGE = "Open a ticket: my screen is cracked"
WARM_UP, TICKETS = 5, 50
QUEUES = {"router": "RouterQueue", "ticket": "TicketQueue"}


class Desk:
    """Does for our functions what API Gateway and the event source mappings do."""

    def __init__(self, services: Services, functions: Mapping[str, Function]) -> None:
        self.functions, self.resources = functions, services.desk.resources
        self.wiretap = services.wiretap
        self.sent: SimpleQueue[bool] = SimpleQueue()
        client = services.desk.emulator.client
        self.sqs, self.streams = client("sqs"), client("dynamodbstreams")
        for queue in QUEUES.values():
            self.sqs.purge_queue(QueueUrl=self.resources[queue])
        table = client("dynamodb").describe_table(TableName=self.resources["Conversations"])
        arn = table["Table"]["LatestStreamArn"]
        shard = self.streams.describe_stream(StreamArn=arn)["StreamDescription"]["Shards"][-1]
        self.position = self.streams.get_shard_iterator(
            StreamArn=arn, ShardId=shard["ShardId"], ShardIteratorType="LATEST"
        )["ShardIterator"]

    def confirmed_ticket(self) -> None:
        user = uuid.uuid4().hex
        turn = self.chat(user, {"message": MESSAGE})
        decisions = [{"action_id": turn["pending"][0]["action_id"], "approve": True}]
        turn = self.chat(user, {"conversation_id": turn["conversation_id"], "decisions": decisions})
        if len(turn["receipts"]) != 1 or turn["degraded"]:
            raise RuntimeError(f"no ticket from the loopback model: {turn}")

    def chat(self, user: str, body: Mapping[str, Any]) -> Any:
        event = json.loads((stack.ROOT / "infra" / "events" / "api.json").read_text())
        event["requestContext"]["authorizer"]["jwt"]["claims"] = {"sub": user}
        event["headers"]["idempotency-key"] = uuid.uuid4().hex
        event |= {"rawQueryString": "", "queryStringParameters": {}, "body": json.dumps(body)}
        # Woken, not polling: a busy harness would slow the functions down on the cores they share.
        with self.wiretap.fault(is_direct_send, self.announce), ThreadPoolExecutor(1) as gateway:
            response = gateway.submit(self.functions["api"].invoke, event)
            response.add_done_callback(lambda _: self.sent.put(False))
            while self.sent.get():
                self.deliver()
        self.relay()
        self.deliver()
        return json.loads(response.result()["body"])

    def announce(self, _call: Any, forward: Callable[[], Any]) -> Any:
        answer = forward()
        self.sent.put(True)
        return answer

    def deliver(self) -> None:
        for name, queue in QUEUES.items():
            url = self.resources[queue]
            for message in self.sqs.receive_message(QueueUrl=url).get("Messages", []):
                handle = message["ReceiptHandle"]
                record = {"messageId": "m", "receiptHandle": handle, "body": message["Body"]}
                self.functions[name].invoke({"Records": [record]})
                self.sqs.delete_message(QueueUrl=url, ReceiptHandle=handle)

    def relay(self) -> None:
        """One batch a turn, through the template's filter."""
        page = self.streams.get_records(ShardIterator=self.position)
        self.position = page["NextShardIterator"]
        records = []
        for record in page["Records"]:
            change = record["dynamodb"]
            if "signal" in change.get("NewImage", {}) or change["Keys"]["sk"]["S"] == "head":
                change["ApproximateCreationDateTime"] = time.time()
                records.append(record)
        self.functions["relay"].invoke({"Records": records})


def is_direct_send(call: Any) -> bool:
    return bool(call.operation == "SendMessage" and call.function != "relay")


def rival_ticket(rival: Function) -> None:
    thread = uuid.uuid4().hex
    rival.invoke({"thread": thread, "message": MESSAGE})
    if not any("TICKET-" in text for text in rival.invoke({"thread": thread})):
        raise RuntimeError("LangGraph opened no ticket")


def kinds(calls: Iterable[Any]) -> Counter[str]:
    """Sorts requests by what they are for."""
    counted: Counter[str] = Counter()
    for call in calls:
        reads_turn = call.operation == "Query" or call.mentions('"draft"')
        if call.service == "bedrock":
            counted["model calls"] += 1
            counted["model requests, KB"] += round(len(call.body) / 1000)
        elif call.service == "s3":
            counted["S3: looking for a new publication"] += 1
        elif call.function == "relay":
            counted["relay"] += 1
        elif call.function == "api" and reads_turn:
            counted["waiting polls"] += 1
        elif call.operation == "PutItem" and call.mentions('"draft"'):
            counted["drafts"] += 1
        else:
            counted["DynamoDB and SQS"] += 1
            counted[f"of which {call.operation}"] += 1
            counted["write units"] += write_units(call)
    return counted


def write_units(call: Any) -> int:
    """One for each started KB of an item, and two in a transaction."""

    def units(write: Mapping[str, Any]) -> int:
        fields = write.get("Item", {}).items()
        size = sum(len(name) + len(str(*value.values()).encode()) for name, value in fields)
        return size // 1024 + 1

    if call.operation == "TransactWriteItems":
        return sum(2 * units(*each.values()) for each in call.json["TransactItems"])
    return units(call.json) if call.operation == "PutItem" else 0


def report(title: str, cpu: Mapping[str, float], calls: Iterable[Any]) -> float:
    print(f"\nOne confirmed ticket, {title}, mean of {TICKETS}\n")
    each = ", ".join(f"{name} {ms:.1f}" for name, ms in cpu.items())
    print(f"- CPU: {sum(cpu.values()):.1f} ms ({each})")
    for kind, count in sorted(kinds(call for call in calls if call.function in cpu).items()):
        print(f"- {kind}: {count / TICKETS:.1f}")
    return sum(cpu.values())


def measure(services: Services) -> None:
    services.reset()
    with ExitStack() as running:
        names = ["rival", "api", *QUEUES, "relay"]
        functions = {name: running.enter_context(services.start(name)) for name in names}
        desk = Desk(services, functions)

        def open_tickets(count: int) -> dict[str, float]:
            """In turns, so that a slow moment weighs on both. Gives each one's CPU time so far."""
            for _ in range(count):
                rival_ticket(functions["rival"])
                desk.confirmed_ticket()
            return {name: cpu_ms(function.process.pid) for name, function in functions.items()}

        before = open_tickets(WARM_UP)
        services.wiretap.calls.clear()
        cpu = {name: (ms - before[name]) / TICKETS for name, ms in open_tickets(TICKETS).items()}
    theirs = report("LangGraph", {"rival": cpu.pop("rival")}, services.wiretap.calls)
    ours = report("Frontdesk", cpu, services.wiretap.calls)
    print(f"\nFrontdesk's CPU is 1/{theirs / ours:.1f} of LangGraph's.")
