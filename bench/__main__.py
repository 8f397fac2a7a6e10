"""Measures the release binaries, and LangGraph beside them."""

import argparse
import subprocess
import tempfile
from pathlib import Path

from bench import cold_starts, local, services, tickets

PARTS = ["cold-starts", "ticket", "local", "queue"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="default: all")
    parser.add_argument("--bookings", type=int, default=100_000, help="default: %(default)s")
    parser.add_argument("--closed", type=int, default=100_000, help="tickets; default: %(default)s")
    for name in ("target", "rival-python"):
        parser.add_argument(f"--{name}", type=Path, required=True, help=argparse.SUPPRESS)
    options = parser.parse_args()
    parts = options.only or PARTS
    programs = services.Programs(
        options.target / "release", options.target / "debug", options.rival_python
    )

    # Not in /tmp, which may be memory: the store's writes must reach a disk.
    with tempfile.TemporaryDirectory(dir=options.target) as folder:
        if {"cold-starts", "ticket"} & set(parts):
            with services.running(programs, Path(folder)) as running:
                if "cold-starts" in parts:
                    cold_starts.measure(running)
                if "ticket" in parts:
                    tickets.measure(running)
        if "local" in parts:
            local.measure(programs.measured / "frontdesk", Path(folder), options.bookings)
        if "queue" in parts:
            program = programs.measured / "examples" / "queue_bench"
            subprocess.run([program, Path(folder) / "queue", str(options.closed)], check=True)


if __name__ == "__main__":
    main()
