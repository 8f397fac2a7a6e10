"""Deploys `template.yaml` as it is, but for where the code comes from."""

import io
import json
import subprocess
import zipfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

from samtranslator.yaml_helper import yaml_parse

from infra.emulator.ministack import MiniStack

ROOT = Path(__file__).resolve().parents[2]
CODE_BUCKET = "frontdesk-code"


def template() -> dict[str, Any]:
    return dict(yaml_parse((ROOT / "template.yaml").read_text(encoding="utf-8")))


@cache
def functions() -> dict[str, str]:
    """Each function's logical id, by the name of its binary."""
    return {
        resource["Metadata"]["BuildProperties"]["Binary"]: logical_id
        for logical_id, resource in template()["Resources"].items()
        if resource["Type"] == "AWS::Serverless::Function"
    }


@dataclass(frozen=True)
class Stack:
    emulator: MiniStack
    name: str
    outputs: dict[str, str]
    resources: dict[str, str]
    """Physical ids, by logical id."""

    def configuration(self, logical_id: str) -> dict[str, Any]:
        client = self.emulator.client("lambda")
        return dict(client.get_function_configuration(FunctionName=self.resources[logical_id]))

    def variables(self, logical_id: str) -> dict[str, str]:
        return dict(self.configuration(logical_id)["Environment"]["Variables"])

    def unplug(self) -> None:
        """Stops queues, the stream and the timer from invoking the functions."""
        timer = self.resources["NotifierFunctionTimer"].rsplit("/", 1)[-1]
        self.emulator.client("events").disable_rule(Name=timer)
        client = self.emulator.client("lambda")
        for logical_id in self.resources.keys() & functions().values():
            found = client.list_event_source_mappings(FunctionName=self.resources[logical_id])
            for mapping in found["EventSourceMappings"]:
                client.delete_event_source_mapping(UUID=mapping["UUID"])

    def seed(self, binaries: Path, model: str = "offline") -> None:
        """Publishes the sample company, and stores the state that `infra/events` refers to."""
        publish = ["publish", "--stack", self.name, "--model", model, "--embeddings", "none"]
        publish += ["--config", str(ROOT / "infra" / "frontdesk.toml")]
        mail = (ROOT / "infra" / "sample-mail.eml").read_bytes()
        bucket = self.outputs["MailBucket"]
        self.emulator.client("s3").put_object(Bucket=bucket, Key="sample-mail", Body=mail)
        secrets = self.emulator.client("secretsmanager")
        slack = dict.fromkeys(["SLACK_SIGNING_SECRET", "SLACK_BOT_TOKEN"], "sample")
        settings = json.dumps(slack | {"SLACK_API_URL": self.emulator.url})
        with suppress(secrets.exceptions.ResourceExistsException):
            secrets.create_secret(Name=self.outputs["ChannelsSecret"], SecretString=settings)
        environment = self.emulator.environment()
        run = partial(subprocess.run, check=True, stdout=subprocess.DEVNULL)
        run([binaries / "frontdesk", *publish], env=environment)
        environment |= self.variables("ApiFunction")
        run([binaries / "examples" / "sample_state"], env=environment)


def deploy(
    emulator: MiniStack,
    name: str,
    parameters: Mapping[str, str],
    bootstrap: Callable[[str], str] = lambda _binary: "exit 1",
) -> Stack:
    """`bootstrap` gives the shell script that starts a binary, which saves zipping it."""
    s3, cloudformation = emulator.client("s3"), emulator.client("cloudformation")
    s3.create_bucket(Bucket=CODE_BUCKET)
    body = template()
    for binary, logical_id in functions().items():
        key = f"{name}/{binary}.zip"
        s3.put_object(Bucket=CODE_BUCKET, Key=key, Body=_package(bootstrap(binary)))
        body["Resources"][logical_id]["Properties"]["CodeUri"] = f"s3://{CODE_BUCKET}/{key}"
    s3.put_object(Bucket=CODE_BUCKET, Key=f"{name}/template.json", Body=json.dumps(body))
    cloudformation.create_stack(
        StackName=name,
        TemplateURL=f"{emulator.url}/{CODE_BUCKET}/{name}/template.json",
        Parameters=[{"ParameterKey": k, "ParameterValue": v} for k, v in parameters.items()],
        Capabilities=["CAPABILITY_IAM", "CAPABILITY_AUTO_EXPAND"],
    )
    waiter = cloudformation.get_waiter("stack_create_complete")
    try:
        waiter.wait(StackName=name, WaiterConfig={"Delay": 0.2, "MaxAttempts": 900})
    except Exception as error:
        for event in cloudformation.describe_stack_events(StackName=name)["StackEvents"]:
            if event["ResourceStatus"] == "CREATE_FAILED":
                error.add_note(f"{event['LogicalResourceId']}: {event['ResourceStatusReason']}")
        raise
    outputs = cloudformation.describe_stacks(StackName=name)["Stacks"][0]["Outputs"]
    resources = cloudformation.describe_stack_resources(StackName=name)["StackResources"]
    return Stack(
        emulator,
        name,
        {output["OutputKey"]: output["OutputValue"] for output in outputs},
        {resource["LogicalResourceId"]: resource["PhysicalResourceId"] for resource in resources},
    )


def _package(script: str) -> bytes:
    package = io.BytesIO()
    with zipfile.ZipFile(package, "w") as archive:
        entry = zipfile.ZipInfo("bootstrap")
        entry.external_attr = 0o100755 << 16
        archive.writestr(entry, f"#!/bin/sh\n{script}\n")
    return package.getvalue()
