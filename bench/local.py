"""The local program under load, with the offline model and its durable store."""

import itertools
import json
import os
import re
import subprocess
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import datetime, timedelta
from http.client import HTTPConnection
from pathlib import Path
from statistics import median
from typing import Any

from bench.process import resident_mb

CLIENTS, SAMPLES = 64, 300
ROOMS = ("Bamboo", "Orchid", "Mekong", "Saigon")
QUESTION = {"message": "How many days of annual leave do I get?"}
_slots = itertools.count()


class Client:
    def __init__(self, address: str, user: str) -> None:
        self.connection, self.user = HTTPConnection(address), user

    def turn(self, body: dict[str, Any]) -> tuple[Any, float]:
        """The settled turn, and its milliseconds. Anything but success stops the benchmark."""
        started = time.perf_counter()
        headers = {"X-User-Id": self.user, "Content-Type": "application/json"}
        self.connection.request("POST", "/v1/chat", json.dumps(body).encode(), headers)
        turn = json.load(self.connection.getresponse())
        if turn.get("status") != "done":
            raise RuntimeError(f"a turn did not succeed: {turn}")
        return turn, (time.perf_counter() - started) * 1000

    def book(self) -> float:
        """Books the next free hour, in a conversation of its own."""
        hour, room = divmod(next(_slots), len(ROOMS))
        start = datetime(datetime.now().year + 1, 1, 1) + timedelta(hours=hour)
        message = f"Book {ROOMS[room]} room on {start:%Y-%m-%d at %I:%M%p} for planning"
        turn, ms = self.turn({"message": message, "require_confirmation": False})
        if len(turn["receipts"]) != 1:
            raise RuntimeError(f"{message!r} booked nothing: {turn}")
        return ms

    def conversation(self, turns: int) -> dict[str, Any]:
        """The next message of a conversation that has had so many turns."""
        body = QUESTION | {"conversation_id": self.turn(QUESTION)[0]["conversation_id"]}
        for _ in range(turns - 1):
            self.turn(body)
        return body


@contextmanager
def serving(program: Path, folder: Path) -> Iterator[tuple[str, int]]:
    folder.mkdir()
    flags = ["--port", "0", "--embeddings", "none", "--turns-per-minute", "1000000"]
    environment = {name: os.environ[name] for name in ("PATH", "HOME")}
    with subprocess.Popen(
        [program, *flags],
        cwd=folder,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    ) as desk:
        try:
            address = re.search(r"127\.0\.0\.1:\d+", desk.stdout.readline() if desk.stdout else "")
            if not address:
                raise RuntimeError(f"{program} did not start")
            yield address[0], desk.pid
        finally:
            desk.kill()


def load(address: str, turns: int) -> float:
    """Turns a second."""

    def work(number: int) -> None:
        client = Client(address, f"user-{number}")
        for _ in range(number, turns, CLIENTS):
            client.book()

    started = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as clients:
        list(clients.map(work, range(CLIENTS)))
    return turns / (time.perf_counter() - started)


def compare(pairs: Iterable[tuple[float, float]]) -> Iterator[float]:
    """The medians of two series that are taken in turns, so that a slow moment weighs on both."""
    return map(median, zip(*pairs, strict=True))


def long_conversations(client: Client) -> None:
    long = [client.conversation(999) for _ in range(3)]
    short = [client.conversation(9) for _ in range(60)]
    pairs = [(client.turn(a)[1], client.turn(b)[1]) for a, b in zip(short, itertools.cycle(long))]
    early, late = compare(pairs)
    print(f"- Turn 10: {early:.2f} ms. Turn 1,000: {late:.2f} ms, {late / early:.2f} times that")


def growth(address: str, pid: int, bookings: int, yardstick: str) -> None:
    """Fills the desk, and compares a booking on it with one on a desk that holds a tenth."""
    load(yardstick, bookings // 10)
    print("\n| Bookings stored | Turns a second | A booking, p50 ms | Yardstick | Ratio | MB |")
    print("|---|---|---|---|---|---|")
    for share, stored in ((1, 1), (4, 5), (5, 10)):
        rate = load(address, bookings * share // 10)
        grown, small = Client(address, "sampler"), Client(yardstick, "sampler")
        late, early = compare((grown.book(), small.book()) for _ in range(SAMPLES))
        row = f"{bookings * stored // 10:,} | {rate:.0f} | {late:.2f} | {early:.2f}"
        print(f"| {row} | {late / early:.2f} | {resident_mb(pid):.0f} |", flush=True)


def measure(program: Path, folder: Path, bookings: int) -> None:
    print("\nThe local program\n")
    with (
        serving(program, folder / "measured") as (address, pid),
        serving(program, folder / "yardstick") as (yardstick, _),
    ):
        client = Client(address, "sampler")
        p50 = median(client.turn(QUESTION)[1] for _ in range(SAMPLES))
        print(f"- A cited answer, one client, p50: {p50:.2f} ms")
        long_conversations(client)
        growth(address, pid, bookings, yardstick)
