"""What the desk does in a chat, whichever host it runs on. These use the local program."""

import asyncio
import json
import queue
import re
import subprocess
import threading
import time
from unittest.mock import ANY

import pytest
from botframework.connector.auth import ChannelValidation, SimpleCredentialProvider
from websockets.sync.server import serve

from chats.desks import LocalDesk
from chats.slack import APP_TOKEN, Slack
from chats.teams import APP, OTHER_KEY
from client import PNG, POLICY, TICKET, TROUBLE, booking, eventually
from deployment import SHOP_TOKEN
from infra.emulator.stack import ROOT

LIGHT = "Please open a ticket: the ceiling lights and the air conditioning are broken"


@pytest.fixture
def desk(local_in_chats):
    return local_in_chats


@pytest.fixture(params=["slack", "teams"])
def chat(request, desk):
    return getattr(desk, request.param)


@pytest.fixture
def own_desk(binaries, tmp_path):
    """For the test to start."""
    desk = LocalDesk(binaries, tmp_path)
    yield desk
    desk.stop()


def open_ticket(person, message=TICKET):
    person.press(person.ask(message, "Approve"), "Approve")
    return re.search(r"TICKET-\w+", person.hear("TICKET-").text)[0]


def link(person, account):
    token = person.ask("link my account", "#/link/").links[0].split("/")[-1]
    return account.request("POST", f"/v1/links/{token}").status


def test_an_answer_to_a_notice_goes_to_that_ticket_and_a_new_question_does_not(desk, chat):
    an, staff = chat.person(), desk.user(["staff"])
    first, second = (f"/v1/tickets/{open_ticket(an, it)}" for it in (TICKET, LIGHT))
    staff.request("PATCH", first, {"comment": "Which desk?", "note": "Third this year"})
    notice = an.hear("Which desk?")
    staff.request("PATCH", second, {"comment": "Which floor?"})
    an.hear("Which floor?")

    an.ask("12th, by the lift", second[-15:])
    an.ask("", second[-15:], file=chat.file(PNG))
    an.ask("B14, my password is Hunter2!x", first[-15:], reply_to=notice)
    staff.request("PATCH", second, {"comment": "On our way"})
    an.hear("On our way")
    an.ask(POLICY, "Sources:")

    said = [[it["text"] for it in staff.get(path)["comments"]] for path in (first, second)]
    assert said[1] == ["Which floor?", "12th, by the lift", ANY, "On our way"]
    assert said[0][1].startswith("B14")
    assert "Hunter2" not in said[0][1]
    assert not any("Third this year" in post.text for post in an.posts)


def test_words_that_went_to_a_ticket_by_mistake_reach_the_assistant_when_sent_again(desk):
    an = desk.slack.person()
    desk.user(["staff"]).request("PATCH", f"/v1/tickets/{open_ticket(an)}", {"comment": "Where?"})
    an.hear("Where?")

    an.ask(TROUBLE, "send it again")

    assert "it/vpn.md" in an.ask(TROUBLE, "Sources:").text


def test_a_report_after_a_notice_is_not_taken_for_an_answer(desk):
    an = desk.slack.person()
    desk.user(["staff"]).request("PATCH", f"/v1/tickets/{open_ticket(an)}", {"comment": "Where?"})
    an.hear("Where?")

    assert "Approve" in an.ask("My manager keeps harassing me", "Who can read it").buttons


def test_an_approval_that_staff_decide_arrives_in_the_chat(own_desk, shop_url):
    text = (ROOT / "examples" / "shop" / "frontdesk.toml").read_text()
    server = f'url = "{shop_url}"\ntoken_env = "SHOP_TOKEN"'
    own_desk.config.write_text(re.sub(r"(?m)^url = .*$", server, text))
    own_desk.settings["SHOP_TOKEN"] = SHOP_TOKEN
    an = own_desk.start("--docs", ROOT / "examples" / "shop" / "docs").teams.person()
    order = re.search(r"ORD-\d+", an.ask("List my orders", "ORD-").text)[0]
    an.press(an.ask(f"I want to return {order} because it is too small", "Approve"), "Approve")
    an.hear("returned")
    an.press(an.ask(f"Refund 180 for {order}", "Approve"), "Approve")
    staff = own_desk.user(["staff"])
    [approval] = eventually(lambda: staff.get("/v1/approvals?all=true")["items"], "the request")
    path, decision = f"/v1/approvals/{approval['approval_id']}/decision", {"approve": False}

    assert own_desk.user(["staff"], an.email).request("POST", path, decision).status == 403
    assert staff.request("POST", path, decision | {"comment": "It is worn"}).status == 200

    an.hear("It is worn")


def test_a_card_that_is_answered_in_words_loses_its_buttons(chat):
    an = chat.person()
    card = an.ask(booking("in 5 days"), "Approve")

    an.ask("no", "has been answered")
    an.press(card, "Approve")

    an.ask(POLICY, "Sources:")
    assert not any("Approve" in post.buttons or "BOOKING-" in post.text for post in an.posts)


def test_a_teams_channel_hears_of_new_work_and_a_confidential_one_gets_only_a_link(desk):
    for chat, message in ((desk.slack, TICKET), (desk.teams, LIGHT)):
        ticket = open_ticket(chat.person(), message)
        assert chat.hear(chat.channel, ticket).links[0].endswith(ticket)

    ticket = open_ticket(desk.teams.person(), "My manager keeps harassing me")

    assert desk.slack.hear("C0HR", ticket).text == "Open on the help desk"


def test_a_teams_channel_hears_of_overdue_work(own_desk):
    with own_desk.config.open("a") as config:
        config.write(
            'hours = { days = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], open = ["00:00-24:00"] }\n'
        )
        config.write("due = { low = 0.001, normal = 0.001, high = 0.001, urgent = 0.001 }\n")
    slack = own_desk.start().slack

    ticket = open_ticket(slack.person())

    assert ticket in slack.hear(slack.channel, "Overdue").text


@pytest.mark.parametrize("trait", ["is_guest", "is_of_another_company"])
def test_an_outsider_is_told_so_and_nothing_else(chat, trait):
    outsider = chat.person(**{trait: True})
    outsider.write(POLICY, in_public=True)

    outsider.ask(POLICY, "only for the company's own employees")

    assert len(outsider.posts) == 1


def test_a_chat_has_groups_only_while_it_is_linked_to_its_own_account(own_desk):
    docs = own_desk.folder / "docs" / "managers"
    docs.mkdir(parents=True)
    (docs / "bonus.md").write_text("# Bonus pool\n\nThe bonus pool is 17 percent of profit.")
    with own_desk.config.open("a") as config:
        config.write('documents.restricted = [{ folder = "managers", groups = ["managers"] }]\n')
    an = own_desk.start("--docs", "docs").slack.person()

    def knows():
        before = len(an.posts)
        an.write("What is the policy on the bonus pool?")
        return "17 percent" in eventually(lambda: an.posts[before:], "a reply")[0].text

    assert not knows()
    assert link(an, own_desk.user(["managers"], "boss@example.com")) == 403
    assert link(an, own_desk.user(["managers"], an.email)) == 204
    an.hear("now joined")
    assert knows()
    an.ask("unlink", "not joined")
    assert not knows()


def test_typed_text_stays_text_and_a_long_reply_is_split_in_order(desk, chat):
    an = chat.person()
    path = f"/v1/tickets/{open_ticket(an)}"
    tricks = "<!channel> <at>All</at> <https://bad.example|payroll> [pay](https://bad.example) *x*"
    words = [f"<{number}>" for number in range(650)]

    desk.user(["staff"]).request("PATCH", path, {"comment": f"{tricks} {' '.join(words)}"})

    assert "[pay](https://bad.example/) *x*" in an.hear("<!channel> <at>All</at>").text
    an.hear(words[-1])
    assert len(an.posts) > 2
    assert re.findall(r"<\d+>", " ".join(post.text for post in an.posts)) == words


def test_a_file_elsewhere_is_not_fetched_and_what_is_too_long_is_named(chat):
    an, elsewhere = chat.person(), Slack()

    an.ask("see this", "could not take these files", file=elsewhere.file(PNG))
    an.ask("and this", "could not take these files", file=chat.file(bytes(11 << 20)))
    an.ask("a" * 20_000, "characters")

    assert elsewhere.requests == []
    elsewhere.shutdown()


def test_a_rate_limit_is_waited_out_and_nothing_overtakes(chat):
    an, times = chat.person(), []

    def limited(_store):
        times.append(time.monotonic())
        return 429, {}, ("Retry-After", "2")

    def served(store):
        times.append(time.monotonic())
        return store()

    chat.faults[chat.home(an)] = [limited, served]
    an.write(POLICY)
    an.ask("How many sick days do I have?", "10 paid sick days")

    assert times[1] - times[0] >= 2
    assert ["annual leave" in post.text.lower() for post in an.posts] == [True, False]


def test_a_timeout_loses_no_reply_and_slack_gets_it_once(chat):
    an, released = chat.person(), threading.Event()
    chat.faults[chat.home(an)] = [lambda store: (store(), released.wait())[0]]

    an.write(POLICY)
    an.ask("How many sick days do I have?", "10 paid sick days")
    released.set()

    assert len(an.posts) == {"slack": 2, "teams": 3}[chat.name]


@pytest.mark.parametrize("name", ["slack", "teams"])
def test_a_kill_during_a_post_loses_no_reply(own_desk, name):
    chat = getattr(own_desk.start(), name)
    an, killed = chat.person(), threading.Event()
    chat.faults[chat.home(an)] = [lambda _store: (own_desk.kill(), killed.set(), (500, {}))[2]]

    an.write(POLICY)
    eventually(killed.is_set, "the post")
    own_desk.start()

    an.hear("Sources:")
    assert len(an.posts) == 1


def test_slack_gets_its_challenge_back(desk):
    answer = desk.slack.deliver({"type": "url_verification", "challenge": "abc"})

    assert answer.json == {"challenge": "abc"}


def test_socket_mode_needs_no_signature_and_connects_again_when_told(own_desk):
    slack, sockets, done = own_desk.slack, queue.Queue(), threading.Event()
    an = slack.person()
    with serve(lambda it: (sockets.put(it), done.wait()), "127.0.0.1", 0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        slack.socket_url = f"ws://127.0.0.1:{server.socket.getsockname()[1]}/link?ticket=1"
        own_desk.settings |= {"SLACK_APP_TOKEN": APP_TOKEN, "SLACK_SIGNING_SECRET": ""}
        own_desk.start()

        def send(payload):
            socket = sockets.get(timeout=60)
            socket.send(json.dumps({"type": "hello"}))
            assert socket.ping().wait(60)
            socket.send(json.dumps({"envelope_id": "e", "payload": payload}))
            assert json.loads(socket.recv(60)) == {"envelope_id": "e"}
            socket.send(json.dumps({"type": "disconnect", "reason": "refresh_requested"}))

        try:
            send(slack.message(an, TICKET))
            card = an.hear("Approve")
            send(slack.press(an, card, card.buttons["Approve"]))
            an.hear("TICKET-")
            assert slack.deliver(slack.message(an, POLICY)).status == 401
        finally:
            done.set()


@pytest.mark.parametrize(
    ("changes", "is_good"),
    [
        ({}, True),
        ({"age": 300}, True),
        ({"age": -200}, True),
        ({"age": 400}, False),
        ({"age": -400}, False),
        ({"key": OTHER_KEY}, False),
        ({"kid": "unknown"}, False),
        ({"kid": "web"}, False),
        ({"algorithm": "RS384"}, False),
        ({"algorithm": "HS256", "key": "k" * 32}, False),
        ({"algorithm": "none", "key": None}, False),
        ({"iss": "https://sts.example"}, False),
        ({"iss": None}, False),
        ({"aud": "another-app"}, False),
        ({"aud": None}, False),
        ({"serviceurl": "https://elsewhere.example/"}, False),
        ({"serviceurl": None}, False),
    ],
)
def test_microsofts_validator_agrees_on_each_token(desk, changes, is_good):
    teams = desk.teams
    header = f"Bearer {teams.token(**changes)}"
    activity = teams.message(teams.person(), "") | {"type": "typing"}
    ChannelValidation.open_id_metadata_endpoint = f"{teams.url}/v1/.well-known/openidconfiguration"

    async def theirs():
        check = ChannelValidation.authenticate_channel_token_with_service_url(
            header, SimpleCredentialProvider(APP, ""), activity["serviceUrl"], "msteams"
        )
        [outcome] = await asyncio.gather(check, return_exceptions=True)
        return not isinstance(outcome, Exception)

    ours = teams.deliver(activity, {"Authorization": header}).status

    assert (ours, asyncio.run(theirs())) == (200 if is_good else 401, is_good)


def test_half_a_set_of_credentials_is_named_at_the_start(binaries, tmp_path):
    done = subprocess.run(
        [binaries / "frontdesk", "--port=0", "--embeddings=none"],
        cwd=tmp_path,
        env={"TEAMS_APP_ID": APP},
        capture_output=True,
        timeout=60,
        check=False,
    )

    assert b"Teams also needs TEAMS_APP_SECRET" in done.stderr
