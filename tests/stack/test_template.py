"""What can be told from the template and the binaries without running them."""

import json
import mmap
import re
import subprocess
import time

import pytest

from deployment import SENDER
from infra.emulator.stack import ROOT, functions, template

RESOURCES = template()["Resources"]
MODEL_CALLERS = set(functions()) - {"dead-letter", "relay", "notifier", "channels"}


def of_type(kind):
    return [resource for resource in RESOURCES.values() if resource["Type"] == kind]


def links(binary, symbol):
    with binary.open("rb") as file, mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ) as content:
        return content.find(symbol.encode()) >= 0


def test_sam_validate_lint_is_clean(world, sam_home, tmp_path):
    # A recent check on record keeps SAM from looking online for a newer version of itself.
    (tmp_path / "metadata.json").write_text(json.dumps({"lastVersionCheck": time.time()}))
    quiet = {"SAM_CLI_TELEMETRY": "0", "__SAM_CLI_APP_DIR": str(tmp_path)}
    command = [sam_home / "bin" / "sam", "validate", "--lint", "--region", "us-east-1"]

    done = subprocess.run(
        command,
        cwd=ROOT,
        env=world.emulator.environment() | quiet,
        capture_output=True,
        text=True,
        check=False,
    )

    assert done.returncode == 0, done.stdout + done.stderr
    assert "is a valid SAM Template" in done.stdout


def test_every_binary_has_a_function_and_a_sample_event():
    sources = {path.stem for path in (ROOT / "functions" / "src" / "bin").iterdir()}
    events = {path.stem for path in (ROOT / "infra" / "events").iterdir()}

    assert sources == set(functions())
    assert sources <= events


@pytest.mark.parametrize(
    ("symbol", "users"),
    [
        ("candle_core", set()),
        ("sqlite3_open", set()),
        ("ConverseStreamInput", MODEL_CALLERS),
        ("SendRawEmailInput", {"notifier"}),
        ("GetSecretValueInput", MODEL_CALLERS | {"channels"}),
        ("_ZN12jsonwebtoken", {"channels"}),
        ("_ZN4rmcp", {"custom"}),
        ("_ZN11mail_parser", {"triage"}),
    ],
)
def test_a_function_links_only_what_it_uses(binaries, symbol, users):
    assert {name for name in functions() if links(binaries / name, symbol)} == users
    # Or the symbol's absence would prove nothing.
    assert users or links(binaries / "frontdesk", symbol)


def test_the_tables_are_encrypted_recoverable_and_kept():
    tables = of_type("AWS::DynamoDB::Table")

    assert len(tables) == 3
    for table in tables:
        assert table["DeletionPolicy"].startswith("Retain")
        assert table["Properties"]["SSESpecification"]["SSEEnabled"]
        assert table["Properties"]["PointInTimeRecoverySpecification"]["PointInTimeRecoveryEnabled"]


def test_the_pool_pins_its_sign_in_page_and_issuer_and_invites_to_the_desk(offline):
    pool = offline.emulator.client("cognito-idp").describe_user_pool(
        UserPoolId=offline.stack.outputs["UserPoolId"]
    )["UserPool"]
    invitation = pool["AdminCreateUserConfig"]["InviteMessageTemplate"]["EmailMessage"]
    mail = pool["EmailConfiguration"]

    assert RESOURCES["SignInDomain"]["Properties"]["ManagedLoginVersion"] == 1
    assert RESOURCES["UserPool"]["Properties"]["IssuerConfiguration"] == {"Type": "ORIGINAL"}
    for part in (f'href="{offline.stack.outputs["Url"]}"', "{username}", "{####}"):
        assert part in invitation
    assert (mail["EmailSendingAccount"], mail["From"]) == ("DEVELOPER", SENDER)


def test_without_a_sender_cognito_sends_its_own_mail_and_google_can_be_offered(world):
    outputs = world.deploy("google", GoogleSignIn="true").stack.outputs
    cognito, where = world.emulator.client("cognito-idp"), {"UserPoolId": outputs["UserPoolId"]}

    pool = cognito.describe_user_pool(**where)["UserPool"]
    client = cognito.describe_user_pool_client(**where, ClientId=outputs["ClientId"])

    assert pool["EmailConfiguration"] == {"EmailSendingAccount": "COGNITO_DEFAULT"}
    assert client["UserPoolClient"]["SupportedIdentityProviders"] == ["COGNITO", "Google"]


def test_the_guide_spares_the_companys_mail_and_keys_and_names_real_parameters():
    guide = (ROOT / "docs" / "deploy.md").read_text()
    commands = "".join(re.findall(r"(?s)```sh\n(.*?)```", guide))
    [receiving] = re.findall(r"(?m)^(\S+?)\.? +MX ", guide)
    named = set(re.findall(r"\b((?:Oidc|Triage|Google|Tavily|Staff)[A-Za-z]+)=", guide))

    assert commands.count("--guided") == 1
    assert receiving.endswith(".example.com")
    assert "create-email-identity --email-identity example.com" in commands
    assert named
    assert named <= set(template()["Parameters"])


def test_every_queue_outlasts_its_function_and_no_chain_of_turns_is_cut():
    default_timeout = template()["Globals"]["Function"]["Timeout"]
    readers = [each["Properties"] for each in of_type("AWS::Serverless::Function")]
    readers = [reader for reader in readers if "Inbox" in reader.get("Events", {})]

    assert len(readers) >= 7
    for reader in readers:
        queue = reader["Events"]["Inbox"]["Properties"]["Queue"]["Fn::GetAtt"][0]
        timeout = reader.get("Timeout", default_timeout)
        assert RESOURCES[queue]["Properties"]["VisibilityTimeout"] > timeout
        assert reader["Environment"]["Variables"]["FRONTDESK_INBOX"] == {"Ref": queue}
        assert queue == "MailQueue" or reader["RecursiveLoop"] == "Allow"


def test_the_alarms_and_the_dashboard_watch_metrics_that_the_functions_emit(converse):
    converse.user().open_ticket()
    converse.drain()
    lines = [json.loads(line) for line in converse.logs().splitlines() if '"_aws"' in line]
    emitted = {name for line in lines if line["Service"] == converse.name for name in line}
    cloudwatch = converse.emulator.client("cloudwatch")
    body = cloudwatch.get_dashboard(DashboardName=converse.stack.outputs["Dashboard"])
    shown = {
        metric[1]
        for widget in json.loads(body["DashboardBody"])["widgets"]
        for metric in widget["properties"].get("metrics", [])
        if metric[0] == "Frontdesk"
    }
    alarms = [alarm["Properties"] for alarm in of_type("AWS::CloudWatch::Alarm")]
    watched = {alarm["MetricName"] for alarm in alarms if alarm["Namespace"] == "Frontdesk"}

    assert (shown | watched) - emitted <= {"Dropped", "Escalations", "ModelMisconfigured"}
    # The rate alarms average these, so a healthy desk must report its zeros.
    for rate in ("Errors", "Fallbacks"):
        assert 0 in [line.get(rate) for line in lines]
