"""`frontdesk publish`, and how running functions take up what it sends."""

import hashlib
import json

import pytest

from client import POLICY, eventually
from deployment import SENDER
from infra.emulator.ministack import ACCOUNT, REGION

OFFLINE = ("--model", "offline", "--embeddings", "none")
PARKING = "What is the policy on bicycle parking?"


@pytest.fixture
def company(tmp_path):
    """Writes a company's files, and returns the flags that publish them."""

    def write(name, parking):
        (tmp_path / "docs").mkdir(exist_ok=True)
        (tmp_path / "docs" / "parking.md").write_text(f"# Bicycle parking policy\n\n{parking}\n")
        config = tmp_path / "frontdesk.toml"
        mail = '[mail]\nallowed_domains = ["example.com"]'
        config.write_text(f'docs = "docs"\n[company]\nname = "{name}"\n{mail}\n')
        return ("--config", str(config), *OFFLINE)

    return write


def test_the_desk_opens_with_the_first_publish_and_follows_later_ones(world, company, tmp_path):
    desk = world.deploy("saved", SenderAddress=SENDER)
    user = desk.user()
    closed = user.request("POST", "/v1/chat", {"message": PARKING})
    assert (closed.status, desk.rows("Conversations")) == (503, [])
    assert "frontdesk publish" in closed.json["detail"]

    saved = f'[default.deploy.parameters]\nstack_name = "saved"\nregion = "{REGION}"\n'
    (tmp_path / "samconfig.toml").write_text(f"version = 0.1\n{saved}")
    flags = company("Acme", "Bicycle parking is in the basement.")
    done = world.frontdesk("publish", *flags, cwd=tmp_path, without=["AWS_REGION"])
    assert desk.stack.outputs["Url"] in done.stdout + done.stderr, done.stderr
    assert "basement" in user.say(PARKING)["reply"]

    desk.publish(*company("Acme Ltd", "Bicycle parking is on the roof."))
    eventually(lambda: user.get("/v1/me")["company"] == "Acme Ltd", "the new configuration")
    eventually(lambda: "roof" in desk.user().say(PARKING)["reply"], "the new document")
    readers = {call.function for call in desk.calls() if call.path.endswith("/index")}
    assert readers == {"faq"}


def test_mail_goes_only_to_the_published_domains(world, company):
    desk = world.deploy("domains", SenderAddress=SENDER).publish(*company("Acme", "None."))
    colleague, stranger = desk.user(), desk.user(domain="example.org")

    stranger.open_ticket()
    colleague.open_ticket()

    desk.drain()
    assert (len(desk.mails(colleague.email)), desk.mails(stranger.email)) == (1, [])


def test_a_newer_format_is_refused_and_a_warm_function_carries_on(world):
    desk = world.deploy("newer")
    s3, where = desk.emulator.client("s3"), {"Bucket": desk.stack.outputs["BundleBucket"]}
    newer = json.dumps({"format": 2})
    s3.put_object(**where, Key="desk.json", Body=newer)
    assert desk.visitor().request("GET", "/config.json").status == 503
    assert "format version 2" in desk.logs("api")

    desk.publish(*OFFLINE).visitor().get("/config.json")
    s3.put_object(**where, Key="desk.json", Body=newer)

    eventually(
        lambda: desk.visitor().get("/config.json") and "carrying on" in desk.logs("api"),
        "the function to look at the newer object",
    )


def test_the_credentials_of_aws_login_publish_and_their_absence_is_explained(world, tmp_path):
    world.deploy("login")
    session = f"arn:aws:iam::{ACCOUNT}:user/an"
    (tmp_path / "config").write_text(f"[default]\nlogin_session = {session}\n")

    def publish():
        keys = ["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"]
        home = {"HOME": str(tmp_path), "AWS_CONFIG_FILE": str(tmp_path / "config")}
        return world.frontdesk("publish", "--stack", "login", *OFFLINE, without=keys, **home)

    signed_out = publish()
    token = {"accessKeyId": "test", "secretAccessKey": "test", "sessionToken": "test"}
    token |= {"accountId": ACCOUNT, "expiresAt": "2999-01-01T00:00:00Z"}
    saved = {"accessToken": token, "tokenType": "aws_sigv4", "refreshToken": "r", "clientId": "c"}
    cache = tmp_path / ".aws" / "login" / "cache"
    cache.mkdir(parents=True)
    file = cache / f"{hashlib.sha256(session.encode()).hexdigest()}.json"
    file.write_text(json.dumps(saved | {"dpopKey": "unused until it is refreshed"}))
    signed_in = publish()

    assert file.name in signed_out.stderr
    assert signed_in.returncode == 0, signed_in.stderr


def test_the_functions_use_an_openai_server_with_a_key_from_secrets_manager(world, tmp_path):
    desk, config = world.deploy("openai"), tmp_path / "frontdesk.toml"
    secret = {"Name": "openai/models/key", "SecretString": "loopback\n"}
    world.emulator.client("secretsmanager").create_secret(**secret)
    server = f'[models.openai]\nbase_url = "{world.loopback["openai"]}"\nmodel = "locked"\n'
    flags = ("--config", config, "--model", "openai", "--embeddings", "none")

    config.write_text(f'{server}key_secret = "payroll/key"')
    refused = world.frontdesk("publish", "--stack", desk.name, *flags)
    config.write_text(f'{server}key_secret = "{secret["Name"]}"')
    turn = desk.publish(*flags).user().say(POLICY)

    assert "starts with openai/models/" in refused.stderr
    assert (turn["degraded"], len(turn["citations"]) > 0) == (False, True)
    assert {call.function for call in desk.calls() if call.service == "secretsmanager"} == {
        "router",
        "faq",
    }
    assert "bedrock" not in {call.service for call in desk.calls()}


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--stack", "no such", *OFFLINE), "no such"),
        (("--stack", "absent", *OFFLINE), "does not exist"),
        (("--stack", "offline", "--model", "offline", "--embeddings", "local"), "embeddings"),
        (("--stack", "offline", "--model", "openai", "--embeddings", "none"), "OPENAI_BASE_URL"),
    ],
)
def test_what_cannot_work_is_refused_and_changes_nothing(world, offline, flags, cause):
    def published():
        bucket = offline.stack.outputs["BundleBucket"]
        return world.emulator.client("s3").list_objects_v2(Bucket=bucket)["Contents"]

    before = published()

    done = world.frontdesk("publish", *flags)

    assert done.returncode != 0
    assert cause in done.stderr
    assert published() == before
