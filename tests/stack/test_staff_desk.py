"""The staff's desk through API Gateway: a full queue, files in S3, articles and reminders."""

import json
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import parse_qs, urlsplit

import pytest

from client import PNG, eventually, transfer
from deployment import SENDER
from wiretap import refuse

CONFIGURATION = """
hours = { days = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], open = ["00:00-24:00"] }
teams.it = { description = "Computers" }
teams.alarms = { description = "Alarms", email = "alarms@example.com", due.normal = 0.001 }
"""


@pytest.fixture(scope="module")
def desk(world, tmp_path_factory):
    config = tmp_path_factory.mktemp("staff") / "frontdesk.toml"
    config.write_text(CONFIGURATION)
    deployment = world.deploy("staffdesk", SenderAddress=SENDER)
    return deployment.publish("--config", config, "--model", "offline", "--embeddings", "none")


def open_for(staff, user_id, content, **more):
    ticket = {"content": content, "user_id": user_id, "team": "it"} | more
    answer = staff.request("POST", "/v1/tickets", ticket)
    assert answer.status == 201, answer.body
    return answer.json["ticket_id"]


def test_from_a_full_queue_to_an_answer_for_the_next_employee(desk):
    user, chi, binh = desk.user(), desk.user(["staff"]), desk.user(["staff"])
    urgent = open_for(chi, user.id, "The badge printer says ribbon error", priority="urgent")
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda n: open_for(chi, f"user-{n}", f"Mouse {n} is slow"), range(299)))

    chi.get("/v1/queue")
    before = len(desk.calls())
    queue = chi.get("/v1/queue")
    assert len([call for call in desk.calls()[before:] if call.service == "dynamodb"]) <= 12
    assert (queue["items"][0]["ticket_id"], queue["counts"]["open"]) == (urgent, 300)

    path, seen = f"/v1/tickets/{urgent}", {"If-Match": str(queue["items"][0]["version"])}
    assert chi.request("PATCH", path, {"status": "Resolving"}, seen).status == 200
    assert binh.request("PATCH", path, {"status": "Resolving"}, seen).status == 412
    assert binh.request("PATCH", path, {"status": "Resolving"}).status == 409
    assert chi.request("PATCH", path, {"comment": "What does its screen show?"}).status == 200

    # More than a Lambda can take in or give out.
    screenshot = PNG.ljust(10 << 20, b"\0")
    file = user.upload("screen.png", screenshot)
    assert "What does its screen show?" in user.say("any update on my ticket?")["reply"]
    user.approve(user.say("It shows code E7", attachments=[file]))
    ticket = chi.get(path)
    assert (ticket["waiting_for"], ticket["comments"][1]["text"]) == ("staff", "It shows code E7")
    assert ticket["attachments"][0]["type"] == "image/png"
    status, headers, body = transfer("GET", chi.link_to(file))
    assert (status, headers["Content-Type"], body == screenshot) == (200, "image/png", True)
    assert headers["Content-Disposition"].startswith("attachment;")
    assert desk.user().request("GET", f"/v1/attachments/{file}").status == 404

    question = "My badge printer shows a ribbon error, how do I fix it?"
    assert "blue lever" not in desk.user().say(question)["reply"]
    cure = "Lift the blue lever, and put the ribbon back with its shiny side down."
    assert chi.request("PATCH", path, {"comment": cure, "finish": True}).status == 200
    assert chi.request("POST", "/v1/articles", chi.get(f"{path}/article")).status == 201
    assert cure in desk.user().say(question)["citations"][0]["passage"]
    again = open_for(chi, "user-0", "Ribbon error on the badge printer")
    assert cure in chi.request("POST", f"/v1/tickets/{again}/suggestion").json["text"]
    assert chi.get("/v1/report")["tickets"]["finished"] == 1

    assert user.request("DELETE", "/v1/me").status == 204
    assert file not in desk.files()


def test_an_upload_link_is_good_for_one_size_and_an_unused_file_is_deleted(desk):
    user = desk.user()
    link = user.request("POST", "/v1/attachments", {"name": "a", "size": 1}).json["upload_url"]
    signed = parse_qs(urlsplit(link).query)
    assert signed["X-Amz-SignedHeaders"] == ["content-length;host"]
    assert not any("checksum" in name.lower() for name in signed)

    file = user.upload("unused.png", PNG)
    rows = desk.rows("Conversations")
    [row] = [r for r in rows if r["pk"]["S"].startswith("schedule") and file in r["body"]["S"]]
    now_due = row | {"sk": {"S": "due#000000000000000001-a"}}
    table = desk.stack.resources["Conversations"]
    desk.emulator.client("dynamodb").put_item(TableName=table, Item=now_due)
    assert file in desk.files()
    desk.tick()
    eventually(lambda: file not in desk.files(), "the file to be deleted")


def test_the_notifier_answers_a_joined_ticket_that_the_request_could_not(desk):
    user, staff = desk.user(), desk.user(["staff"])
    lead, joined = (open_for(staff, who, "No network") for who in ("someone", user.id))
    assert staff.request("PATCH", f"/v1/tickets/{joined}", {"joined_to": lead}).status == 200

    def writes_it(call):
        is_write = call.function == "api" and call.operation == "TransactWriteItems"
        return is_write and call.mentions(json.dumps({"S": joined}, separators=(",", ":")))

    with desk.fault(writes_it, refuse("AccessDeniedException")) as fault:
        work = {"comment": "It is back.", "finish": True, "all_joined": True}
        assert staff.request("PATCH", f"/v1/tickets/{lead}", work).status == 200
    desk.drain()

    ticket = user.get(f"/v1/tickets/{joined}")
    assert (fault.hits, ticket["status"], len(ticket["comments"])) == (1, "Finished", 1)


def test_a_team_is_reminded_of_an_overdue_ticket(desk):
    staff = desk.user(["staff"])
    late = open_for(staff, "someone", "The siren is silent", team="alarms")
    eventually(lambda: staff.get(f"/v1/tickets/{late}")["overdue"], "the ticket to be overdue")

    for _twice in range(2):
        desk.tick()
        desk.drain()

    subjects = sorted(mail["Subject"].split("] ")[1] for mail in desk.mails("alarms@example.com"))
    assert subjects == ["New ticket: The siren is silent", "Overdue: The siren is silent"]
