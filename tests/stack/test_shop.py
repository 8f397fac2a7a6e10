"""Specialists from configuration, in the one generic function, with a real MCP server."""

import re

import pytest

from client import eventually
from deployment import SHOP_TOKEN
from infra.emulator.stack import ROOT

SHOP = ROOT / "examples" / "shop"


@pytest.fixture
def configured(tmp_path):
    """The flags that publish the shop, with other lines for its server."""

    def flags(server):
        text, replaced = re.subn(r"(?m)^url = .*$", server, (SHOP / "frontdesk.toml").read_text())
        assert replaced == 1
        (tmp_path / "frontdesk.toml").write_text(text)
        files = ["--config", tmp_path / "frontdesk.toml", "--docs", SHOP / "docs"]
        return [*files, "--embeddings", "none"]

    return flags


@pytest.fixture
def model_knows_the_shop(world):
    world.bedrock("POST", "/_config", (SHOP / "frontdesk.toml").read_text())
    yield
    world.bedrock("POST", "/_config", (ROOT / "infra" / "frontdesk.toml").read_text())


@pytest.mark.usefixtures("model_knows_the_shop")
@pytest.mark.parametrize("model", ["offline", "bedrock"])
def test_a_customer_returns_an_order_and_the_refund_waits_for_staff(
    world, shop_url, configured, model
):
    desk = world.deploy(f"shop-{model}")
    secret = f"{desk.name}/mcp/shop"
    world.emulator.client("secretsmanager").create_secret(
        Name=secret, SecretString=f"{SHOP_TOKEN}\n"
    )
    desk.publish("--model", model, *configured(f'url = "{shop_url}"\ntoken_secret = "{secret}"'))
    customer, other, staff = desk.user(), desk.user(), desk.user(groups=["staff"])

    order = re.search(r"ORD-\d+", customer.say("List my orders")["reply"])[0]
    assert "Trail jacket" in customer.say(f"Where is my order {order}?")["reply"]
    assert f"no order {order}" in other.say(f"Where is my order {order}?")["reply"]

    customer.approve(customer.say(f"I want to return {order} because it is too small"))
    customer.approve(customer.say(f"Refund 180 for {order}"))
    [approval] = staff.get("/v1/approvals?all=true")["items"]
    assert (approval["tool"], approval["status"]) == ("issue_refund", "Waiting")

    path = f"/v1/approvals/{approval['approval_id']}/decision"
    assert customer.request("POST", path, {"approve": True}).status == 403
    assert staff.request("POST", path, {"approve": True}).status == 200
    eventually(lambda: customer.get("/v1/approvals")["items"][0]["status"] == "Done", "the refund")
    assert SHOP_TOKEN not in desk.logs()


@pytest.mark.parametrize(
    ("server", "cause"),
    [
        ('command = ["shop", "--stdio"]', "mcp.shop.command"),
        ('url = "http://127.0.0.1:1/mcp"\ntoken_env = "SHOP_TOKEN"', "mcp.shop.token_env"),
        ('url = "http://127.0.0.1:1/mcp"\ntoken_secret = "payroll"', "starts with offline/mcp/"),
    ],
)
def test_publish_refuses_a_server_that_the_function_could_not_use(
    world, offline, configured, server, cause
):
    done = world.frontdesk("publish", "--stack", offline.name, *configured(server))

    assert done.returncode != 0
    assert cause in done.stderr
