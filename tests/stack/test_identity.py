"""Who a request comes from is settled by its token alone."""

import gzip
import re

import pytest

from client import User
from issuer import Issuer

IMPOSTURE = {"X-User-Id": "local", "X-User-Groups": "staff"}


@pytest.fixture(scope="module")
def issuer():
    with Issuer() as issuer:
        yield issuer
        issuer.shutdown()


@pytest.fixture(scope="module")
def company(world, issuer):
    """With the company's own issuer, on a named stage, and without a sender."""
    deployment = world.deploy(
        "company", OidcIssuer=issuer.url, OidcClientId="desk", StaffGroup="Help", StageName="v1"
    )
    return deployment.publish("--model", "offline", "--embeddings", "none")


@pytest.mark.parametrize("headers", [{}, IMPOSTURE, {"Authorization": "Bearer not.a.token"}])
def test_without_a_token_the_answer_is_401(offline, headers):
    visitor = offline.visitor()

    assert visitor.request("GET", "/v1/tickets", headers=headers).status == 401
    assert visitor.request("POST", "/v1/chat", {"message": "Hello"}, headers).status == 401


def test_the_local_identity_headers_change_nothing(offline):
    owner, other = offline.user(), offline.user()
    ticket = owner.open_ticket()
    headers = IMPOSTURE | {"X-User-Id": owner.get("/v1/me")["user_id"]}

    assert other.request("GET", "/v1/me", headers=headers).json == other.get("/v1/me")
    assert other.request("GET", f"/v1/tickets/{ticket}", headers=headers).status == 404
    assert other.request("GET", "/v1/tickets?all=true", headers=headers).status == 403


def test_the_page_and_all_that_it_loads_need_no_token(offline, company):
    # On the stage $default the emulator answers /health itself, so only the other stage proves it.
    for desk in (offline, company):
        visitor = desk.visitor()
        page = visitor.request("GET", "/")
        assets = re.findall('(?:href|src)="(assets/[^"]+)"', page.body.decode())

        assert assets
        for path in [*assets, "config.json", "health", "openapi.json"]:
            assert visitor.request("GET", f"/{path}").status == 200, path


def test_the_script_comes_through_the_gateway_compressed(offline):
    plain = offline.visitor().request("GET", "/assets/any/main.js")
    packed = offline.visitor().request(
        "GET", "/assets/any/main.js", headers={"Accept-Encoding": "gzip"}
    )

    assert gzip.decompress(packed.body) == plain.body


def test_the_page_is_set_up_for_the_pools_public_client(offline):
    outputs, cognito = offline.stack.outputs, offline.emulator.client("cognito-idp")
    client = cognito.describe_user_pool_client(
        UserPoolId=outputs["UserPoolId"], ClientId=outputs["ClientId"]
    )["UserPoolClient"]
    oidc = offline.visitor().get("/config.json")["oidc"]
    policy = offline.visitor().request("GET", "/").headers["Content-Security-Policy"]

    assert (client["AllowedOAuthFlows"], client["CallbackURLs"]) == (["code"], [outputs["Url"]])
    assert not client.get("ClientSecret")
    assert oidc["client_id"] == outputs["ClientId"]
    assert set(oidc["scopes"].split()) <= set(client["AllowedOAuthScopes"])
    assert f"https://{offline.stack.resources['SignInDomain']}.auth." in policy


@pytest.mark.parametrize(
    ("groups", "staff"), [(["Sales", "Help"], True), (["Needs Help"], False), (["staff"], False)]
)
def test_a_companys_own_issuer_names_the_staff(company, issuer, groups, staff):
    me = User(company.stack, issuer.token(sub="an", aud="desk", groups=groups)).get("/v1/me")

    assert (me["user_id"], me["staff"]) == ("an", staff)
    assert "UserPool" not in company.stack.resources


def test_a_token_for_another_application_is_refused(company, issuer):
    user = User(company.stack, issuer.token(sub="an", aud="payroll"))

    assert user.request("GET", "/v1/me").status == 401


def test_without_a_sender_the_desk_works_and_sends_nothing(company, issuer):
    user = User(company.stack, issuer.token(sub="binh", aud="desk"), "binh@example.com")

    ticket = user.open_ticket()

    company.drain()
    assert user.get(f"/v1/tickets/{ticket}")["email"] == user.email
    assert "notifier" in {call.function for call in company.calls()}
    assert "ses" not in {call.service for call in company.calls()}


def test_entras_app_roles_name_the_staff_and_its_own_claim_vouches_for_an_address(world, issuer):
    recipe = {"OidcIssuer": issuer.url, "OidcClientId": "desk", "OidcGroupsClaim": "roles"}
    desk = world.deploy("entra", **recipe, EmailTriage="true")
    desk.publish("--model", "offline", "--embeddings", "none")
    desk.triage(desk.arrival("an@example.com", "My printer is broken", "It shows error 7"))

    def user(**claims):
        return User(
            desk.stack, issuer.token(sub="an", aud="desk", email="an@example.com", **claims)
        )

    assert user(roles=["staff"]).get("/v1/me")["staff"]
    assert user(xms_edov=False).tickets() == []
    assert len(user(xms_edov=True).tickets()) == 1
