"""`frontdesk doctor` on a stack. The account's own settings are given by the tests."""

import json
import re

import pytest

from deployment import SENDER

GUARDRAIL = "/guardrails/abc123example"
LAMBDA = "/2016-08-19/account-settings"
SES = "/v2/email/account"
DOMAIN = "/v2/email/identities/example.com"
ADDRESS = f"/v2/email/identities/{SENDER}"
VERIFIED = {"VerifiedForSendingStatus": True}
HEALTHY = {
    LAMBDA: {"AccountLimit": {"UnreservedConcurrentExecutions": 1000}},
    SES: {"SendingEnabled": True, "ProductionAccessEnabled": True},
    DOMAIN: VERIFIED | {"DkimAttributes": {"Status": "SUCCESS", "SigningEnabled": True}},
    GUARDRAIL: {"contentPolicy": {"tier": {"tierName": "STANDARD"}}},
}
PENDING = {"DkimAttributes": {"Status": "PENDING", "Tokens": ["abc"]}}


@pytest.fixture(scope="module")
def desk(world, tmp_path_factory):
    config = tmp_path_factory.mktemp("doctor") / "frontdesk.toml"
    config.write_text('guardrail = { id = "abc123example", version = "1" }')
    key = world.loopback["tavily_key"]
    return world.deploy("doctor", SenderAddress=SENDER, TavilyApiKey=key).publish(
        "--config", config
    )


def examine(desk, account):
    """The output, and each fault with its cure. A setting is JSON, or the status of a refusal."""

    def is_setting(call):
        return call.operation == "Get" and call.service != "cloudformation"

    def answer(call, _forward):
        setting = account.get(call.path, 404)
        if isinstance(setting, int):
            return setting, [], b'{"message": "No."}'
        return 200, [], json.dumps(setting).encode()

    endpoint = desk.world.wiretap.endpoint(desk.name, "doctor", 0)
    with desk.fault(is_setting, answer):
        done = desk.world.frontdesk("doctor", "--stack", desk.name, AWS_ENDPOINT_URL=endpoint)
    faults = re.findall(r"(?m)^FAULT (.*(?:\n +.*)*)", done.stdout)
    assert all("Cure: " in fault for fault in faults)
    assert (done.returncode == 0) == (faults == []), done.stdout + done.stderr
    return done.stdout, faults


def test_a_healthy_stack_passes_every_check_and_nothing_is_written(desk):
    printed, faults = examine(desk, HEALTHY)

    passed = {line.split()[1].rstrip(":") for line in printed.splitlines() if line[:2] == "ok"}
    assert faults == []
    assert passed >= {
        "Lambda",
        "SES",
        "Sender",
        "DKIM",
        "Published",
        "Model",
        "Guardrail",
        "Tavily",
    }
    operations = {call.operation for call in desk.calls() if call.function == "doctor"}
    assert all(operation.startswith("Get") for operation in operations)
    assert desk.world.loopback["tavily_key"] not in printed


@pytest.mark.parametrize(
    ("changed", "cure"),
    [
        ({LAMBDA: {"AccountLimit": {"UnreservedConcurrentExecutions": 10}}}, "L-B99A9384"),
        ({LAMBDA: 403}, "allowed lambda:GetAccountSettings"),
        ({SES: {"SendingEnabled": True}}, "production access"),
        ({DOMAIN: 404}, "create-email-identity --email-identity example.com"),
        ({DOMAIN: PENDING, ADDRESS: VERIFIED}, "abc._domainkey.example.com CNAME abc.dkim"),
        ({ADDRESS: VERIFIED | {"ConfigurationSetName": "old"}}, "--configuration-set-name old"),
        ({GUARDRAIL: {"contentPolicy": {"filters": []}}}, "Standard"),
        ({GUARDRAIL: 404}, "list-guardrails"),
    ],
)
def test_each_fault_of_an_account_gets_its_cure(desk, changed, cure):
    [fault] = examine(desk, HEALTHY | changed)[1]

    assert cure in fault


def test_a_stack_with_nothing_published_and_a_wrong_key_is_told_of_both(world):
    published, key = examine(world.deploy("bare", TavilyApiKey="tvly-mistyped"), HEALTHY)[1]

    assert "frontdesk publish" in published
    assert "TavilyApiKey" in key
