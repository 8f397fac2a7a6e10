"""A stack whose functions are the real binaries, with what tests do to it from outside."""

import email.policy
import json
import shlex
import subprocess
import uuid
from functools import cache
from urllib.parse import urlsplit

from client import User, eventually, fetch
from infra.emulator import stack
from roles import Role

SENDER = "desk@example.com"
SHOP_TOKEN = "only-the-desk-knows"
PASSWORD = "correct horse battery staple"


def sample_event(name):
    return json.loads((stack.ROOT / "infra" / "events" / f"{name}.json").read_text())


class Deployment:
    def __init__(self, world, name, **parameters):
        self.world, self.name, self.emulator = world, name, world.emulator
        self.stack = stack.deploy(world.emulator, name, parameters, self.bootstrap)
        self.role = cache(lambda function: Role(self.stack, function))

    def bootstrap(self, binary):
        log = shlex.quote(str(self.world.folder / f"{self.name}-{binary}.log"))
        return (
            f"export FRONTDESK_AWS_ENDPOINT={self.world.wiretap.endpoint(self.name, binary, '$$')}\n"
            f"export TAVILY_BASE_URL={self.world.loopback['tavily']} FRONTDESK_REFRESH_SECONDS=2\n"
            f"exec {shlex.quote(str(self.world.binaries / binary))} >>{log} 2>&1"
        )

    def logs(self, binary="*"):
        logs = self.world.folder.glob(f"{self.name}-{binary}.log")
        return "".join(log.read_text() for log in logs)

    def calls(self):
        return [call for call in self.world.wiretap.calls if call.stack == self.name]

    def fault(self, applies, effect, **options):
        return self.world.wiretap.fault(
            lambda call: call.stack == self.name and applies(call), effect, **options
        )

    def publish(self, *flags):
        done = self.world.frontdesk("publish", "--stack", self.name, *flags)
        assert done.returncode == 0, done.stderr
        return self

    def visitor(self):
        return User(self.stack)

    def user(self, groups=(), domain="example.com"):
        """A new user of the Cognito pool, signed in."""
        cognito = self.emulator.client("cognito-idp")
        address = f"{uuid.uuid4().hex}@{domain}"
        pool = {"UserPoolId": self.stack.outputs["UserPoolId"]}
        attributes = [{"Name": "email", "Value": address}]
        cognito.admin_create_user(
            **pool, Username=address, UserAttributes=attributes, MessageAction="SUPPRESS"
        )
        cognito.admin_set_user_password(**pool, Username=address, Password=PASSWORD, Permanent=True)
        for group in groups:
            cognito.admin_add_user_to_group(**pool, Username=address, GroupName=group)
        tokens = cognito.admin_initiate_auth(
            **pool,
            ClientId=self.stack.outputs["ClientId"],
            AuthFlow="ADMIN_USER_PASSWORD_AUTH",
            AuthParameters={"USERNAME": address, "PASSWORD": PASSWORD},
        )
        return User(self.stack, tokens["AuthenticationResult"]["IdToken"], address)

    def arrival(self, sender, subject, text, headers="", **verdicts):
        """Stores a mail as the receipt rule would, and returns the event that SES would send."""
        event = sample_event("triage")
        ses, key = event["Records"][0]["ses"], uuid.uuid4().hex
        ses["mail"]["messageId"] = key
        ses["receipt"] |= {name: {"status": status} for name, status in verdicts.items()}
        headers += f"From: {sender}\r\nSubject: {subject}\r\nMessage-ID: <{key}@example.com>\r\n"
        raw = f"{headers}\r\n{text}"
        bucket = self.stack.outputs["MailBucket"]
        self.emulator.client("s3").put_object(Bucket=bucket, Key=key, Body=raw)
        return event

    def triage(self, event, fails=False):
        answer = self.emulator.client("lambda").invoke(
            FunctionName=self.stack.resources["TriageFunction"], Payload=json.dumps(event)
        )
        payload = answer["Payload"].read().decode()
        assert ("FunctionError" in answer) == fails, payload
        return payload

    def tick(self):
        """The notifier's timer, without the wait."""
        answer = self.emulator.client("lambda").invoke(
            FunctionName=self.stack.resources["NotifierFunction"],
            Payload=json.dumps({"detail-type": "Scheduled Event"}),
        )
        assert "FunctionError" not in answer, answer["Payload"].read()

    def files(self):
        listed = self.emulator.client("s3").list_objects_v2(
            Bucket=self.stack.outputs["FilesBucket"]
        )
        return [file["Key"] for file in listed.get("Contents", [])]

    def rows(self, table):
        pages = self.emulator.client("dynamodb").get_paginator("scan")
        pages = pages.paginate(TableName=self.stack.resources[table])
        return [row for page in pages for row in page["Items"]]

    def send(self, queue, body, group):
        """Past the queue's own deduplication, as a copy that comes late would be."""
        self.emulator.client("sqs").send_message(
            QueueUrl=self.stack.resources[queue],
            MessageBody=body,
            MessageGroupId=group,
            MessageDeduplicationId=uuid.uuid4().hex,
        )

    def depth(self, queue):
        counts = ["ApproximateNumberOfMessages", "ApproximateNumberOfMessagesNotVisible"]
        found = self.emulator.client("sqs").get_queue_attributes(
            QueueUrl=self.stack.resources[queue], AttributeNames=counts
        )
        return sum(int(found["Attributes"][count]) for count in counts)

    def drain(self):
        """Waits until nothing is owed and nothing is queued."""
        queues = [name for name in self.stack.resources if name.endswith("Queue")]
        eventually(
            lambda: not any("signal" in row for row in self.rows("Conversations")),
            "the owed work to be done",
        )
        eventually(lambda: not any(map(self.depth, queues)), "the queues to empty")

    def mails(self, address):
        """What SES has accepted for an address, oldest first."""
        accepted = self.world.wiretap.accepted_mail
        mails = [email.message_from_bytes(raw, policy=email.policy.default) for raw in accepted]
        return [mail for mail in mails if address in mail["To"]]

    def outbox(self):
        """SES's own record of what it sent."""
        sent = fetch(urlsplit(self.emulator.url).netloc, "GET", "/_ministack/ses/messages").json
        return [message for account in sent["messages"].values() for message in account]


class World:
    """All that runs for the length of the suite."""

    def __init__(self, folder, binaries, emulator, loopback, wiretap):
        self.folder, self.binaries, self.emulator = folder, binaries, emulator
        self.loopback, self.wiretap = loopback, wiretap
        self.deployments = {}

    def deploy(self, name, **parameters):
        self.deployments[name] = Deployment(self, name, **parameters)
        return self.deployments[name]

    def frontdesk(self, *arguments, cwd=None, without=(), **variables):
        environment = self.emulator.environment()
        environment["AWS_ENDPOINT_URL_BEDROCK_RUNTIME"] = self.loopback["bedrock"]
        environment["TAVILY_BASE_URL"] = self.loopback["tavily"]
        environment |= {"XDG_CACHE_HOME": str(self.folder / "cache"), **variables}
        return subprocess.run(
            [self.binaries / "frontdesk", *arguments],
            env={name: value for name, value in environment.items() if name not in without},
            cwd=cwd or self.folder,
            capture_output=True,
            text=True,
            timeout=300,
            check=False,
        )

    def bedrock(self, method, path, body=None):
        return fetch(urlsplit(self.loopback["bedrock"]).netloc, method, path, body)
