"""From a process's start to its first request for an event, and to the end of that event."""

import json
import time
import uuid
from statistics import median
from typing import Any

from bench.process import resident_mb
from bench.services import Services
from bench.tickets import MESSAGE
from infra.emulator import stack

ROUNDS = 7


def first_event(name: str) -> Any:
    if name == "rival":
        return {"thread": uuid.uuid4().hex, "message": MESSAGE}
    return json.loads((stack.ROOT / "infra" / "events" / f"{name}.json").read_text())


def measure(services: Services) -> None:
    samples: dict[str, list[tuple[float, ...]]] = {}
    for _ in range(ROUNDS):
        services.reset()
        for name in ["rival", *stack.functions()]:
            event = first_event(name)
            with services.start(name) as function:
                function.invoke(event)
                done_ms = (time.perf_counter() - function.started) * 1000
                done_mb = resident_mb(function.process.pid)
                sample = (function.start_ms, function.start_mb, done_ms, done_mb)
                samples.setdefault(name, []).append(sample)

    print(f"\nCold starts, median of {ROUNDS}\n")
    print("| Function | Start, ms | Of LangGraph's | MB | First event done, ms | MB then |")
    print("|---|---|---|---|---|---|")
    rival_ms = median(sample[0] for sample in samples["rival"])
    for name, taken in samples.items():
        start, memory, done, later = map(median, zip(*taken, strict=True))
        share = f"1/{rival_ms / start:.0f}"
        print(f"| {name} | {start:.1f} | {share} | {memory:.0f} | {done:.0f} | {later:.0f} |")
