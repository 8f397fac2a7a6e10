"""Starts the emulator and the loopback models once, and deploys the stacks that tests share."""

import json
import os
import re
import subprocess
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest

from chats.desks import DeployedDesk, LocalDesk
from deployment import SENDER, SHOP_TOKEN, World
from infra.emulator import ministack
from infra.emulator.stack import ROOT, functions
from wiretap import Wiretap

PROGRAMS = [
    "frontdesk",
    "frontdesk-loopback",
    "shop",
    "examples/sample_state",
    "examples/store_contract",
]


@pytest.fixture(scope="session")
def binaries():
    folder = Path(os.environ.get("FRONTDESK_TEST_BINARIES", ROOT / "target" / "debug")).resolve()
    missing = [name for name in [*functions(), *PROGRAMS] if not (folder / name).exists()]
    assert not missing, f"run `cargo build --workspace --bins --examples`: {folder} lacks {missing}"
    return folder


@pytest.fixture(scope="session")
def sam_home():
    assert "FRONTDESK_TEST_SAM" in os.environ, "use tests/stack/run, which installs SAM CLI"
    return Path(os.environ["FRONTDESK_TEST_SAM"])


@contextmanager
def loopback_models(binaries):
    with subprocess.Popen([binaries / "frontdesk-loopback"], stdout=subprocess.PIPE) as process:
        try:
            yield json.loads(process.stdout.readline())
        finally:
            process.kill()


@pytest.fixture(scope="session")
def world(binaries, tmp_path_factory):
    folder = tmp_path_factory.mktemp("stack")
    with (
        ministack.running(folder) as emulator,
        loopback_models(binaries) as loopback,
        Wiretap(emulator.url, loopback["bedrock"]) as wiretap,
    ):
        threading.Thread(target=wiretap.serve_forever, daemon=True).start()
        emulator.client("ses").verify_email_identity(EmailAddress=SENDER)
        yield World(folder, binaries, emulator, loopback, wiretap)
        wiretap.shutdown()


@pytest.fixture(scope="session")
def offline(world):
    """With so late a deadline that a failing turn is always ended by its dead letter."""
    config = world.folder / "patient.toml"
    rooms = '{id="orchid", name="Orchid", capacity=8}, {id="mekong", name="Mekong", capacity=12}'
    config.write_text(f"rooms = [{rooms}]\nlimits.turn_seconds = 600\n")
    deployment = world.deploy("offline", SenderAddress=SENDER)
    return deployment.publish("--config", config, "--model", "offline", "--embeddings", "none")


@pytest.fixture(scope="session")
def converse(world):
    """Published with the defaults: Bedrock for the models and for the embeddings."""
    key = world.loopback["tavily_key"]
    return world.deploy("converse", SenderAddress=SENDER, TavilyApiKey=key).publish()


@pytest.fixture(scope="session")
def shop_url(binaries):
    command, environment = (
        [binaries / "shop", "--port", "0"],
        os.environ | {"SHOP_TOKEN": SHOP_TOKEN},
    )
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as shop:
        try:
            yield re.search(r"http://\S+", shop.stdout.readline())[0]
        finally:
            shop.kill()


@pytest.fixture(scope="session")
def local_in_chats(binaries, tmp_path_factory):
    desk = LocalDesk(binaries, tmp_path_factory.mktemp("chats")).start()
    yield desk
    desk.stop()


@pytest.fixture(scope="session")
def deployed_in_chats(world):
    desk = DeployedDesk(world.deploy("chats", Channels="true", StageName="prod"))
    desk.deployment.publish("--config", desk.config, "--model", "offline", "--embeddings", "none")
    yield desk
    desk.stop()


@pytest.fixture(autouse=True)
def within_the_rules(request):
    """The emulator does not enforce IAM, so every test's calls are held against the roles here."""
    if "world" not in request.fixturenames:
        yield
        return
    world = request.getfixturevalue("world")
    first = len(world.wiretap.calls)
    yield
    denied = {
        (call.function, *need)
        for call in world.wiretap.calls[first:]
        if call.function in functions()
        for need in world.deployments[call.stack].role(call.function).denials(call)
    }
    assert not denied, "IAM would deny these calls"
    assert world.bedrock("GET", "/_refusals").json == [], "Bedrock would refuse these requests"
