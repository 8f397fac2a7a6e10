"""The loopback services that both contenders use, behind one proxy that counts their calls."""

import json
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.runtime import Function
from infra.emulator import ministack, stack
from tests.stack.wiretap import Wiretap

RIVAL_TABLE = "rival"


@dataclass(frozen=True)
class Programs:
    measured: Path
    """The folder of the release binaries."""
    tools: Path
    """The folder of `frontdesk-loopback`, and of what seeds a stack."""
    rival_python: Path


@dataclass(frozen=True)
class Services:
    programs: Programs
    desk: stack.Stack
    wiretap: Any

    def start(self, name: str) -> Function:
        """One of our functions, or `rival`."""
        environment = self.desk.emulator.environment()
        environment["AWS_ENDPOINT_URL"] = self.wiretap.endpoint("benchmark", name, 0)
        if name == "rival":
            command = [str(self.programs.rival_python), str(Path(__file__).with_name("rival.py"))]
            own = {"TABLE": RIVAL_TABLE, "AWS_DEFAULT_REGION": ministack.REGION}
            return Function(command, environment | own)
        own = self.desk.variables(stack.functions()[name])
        return Function([str(self.programs.measured / name)], environment | own)

    def reset(self) -> None:
        """Stores again the state that the sample events refer to, with a desk on Bedrock."""
        dynamodb = self.desk.emulator.client("dynamodb")
        for table in ("Conversations", "Tickets", "Bookings"):
            name = self.desk.resources[table]
            for page in dynamodb.get_paginator("scan").paginate(TableName=name):
                for row in page["Items"]:
                    dynamodb.delete_item(TableName=name, Key={"pk": row["pk"], "sk": row["sk"]})
        self.desk.seed(self.programs.tools, model="bedrock")


@contextmanager
def running(programs: Programs, folder: Path) -> Iterator[Services]:
    command = [programs.tools / "frontdesk-loopback"]
    with (
        ministack.running(folder) as emulator,
        subprocess.Popen(command, stdout=subprocess.PIPE) as loopback,
    ):
        try:
            assert loopback.stdout
            wiretap = Wiretap(emulator.url, json.loads(loopback.stdout.readline())["bedrock"])
            threading.Thread(target=wiretap.serve_forever, daemon=True).start()
            parameters = {
                "SenderAddress": "desk@example.com",
                "EmailTriage": "true",
                "Channels": "true",
            }
            desk = stack.deploy(emulator, "frontdesk", parameters)
            desk.unplug()
            emulator.client("ses").verify_email_identity(EmailAddress="desk@example.com")
            keys = {"PK": "HASH", "SK": "RANGE"}
            emulator.client("dynamodb").create_table(
                TableName=RIVAL_TABLE,
                BillingMode="PAY_PER_REQUEST",
                KeySchema=[{"AttributeName": key, "KeyType": kind} for key, kind in keys.items()],
                AttributeDefinitions=[{"AttributeName": key, "AttributeType": "S"} for key in keys],
            )
            yield Services(programs, desk, wiretap)
        finally:
            loopback.kill()
