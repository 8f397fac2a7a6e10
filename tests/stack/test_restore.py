"""Copying a restored table back over the stack's own."""

import subprocess
import sys

from infra.emulator.ministack import REGION
from infra.emulator.stack import ROOT


def mirror(world, *arguments):
    command = [sys.executable, ROOT / "infra" / "mirror_table.py", *arguments]
    environment = world.emulator.environment() | {"AWS_DEFAULT_REGION": REGION}
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)


def test_the_desk_goes_back_to_what_the_copy_holds(world):
    desk = world.deploy("restored").publish("--model", "offline", "--embeddings", "none")
    spare = world.deploy("spare").stack
    spare.unplug()
    names = ("Conversations", "Tickets")
    tables = [(spare.resources[name], desk.stack.resources[name]) for name in names]
    user = desk.user()
    before = user.open_ticket()
    desk.drain()
    for copy, live in tables:
        assert mirror(world, live, copy, "--apply").returncode == 0
    lost = user.open_ticket()
    desk.drain()

    assert "nothing changed" in mirror(world, *tables[1]).stdout
    assert mirror(world, "misspelt", tables[1][1], "--apply").returncode != 0
    assert user.tickets() == [lost, before]

    for copy, live in tables:
        assert mirror(world, copy, live, "--apply").returncode == 0

    assert user.tickets() == [before]
    # SQS remembers the undone wake-ups for five minutes, which a real restore outlasts.
    user.conversation = None
    assert [user.open_ticket(), before] == user.tickets()
