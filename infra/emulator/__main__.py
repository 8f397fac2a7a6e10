"""Starts the services behind `sam local invoke`, and writes its --env-vars file."""

import argparse
import json
import signal
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from infra.emulator import ministack, stack

BUILD = "cargo build --workspace --all-targets"
PARAMETERS = {"SenderAddress": "desk@example.com", "EmailTriage": "true", "Channels": "true"}


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m infra.emulator", description=__doc__)
    parser.add_argument(
        "--env-vars",
        type=Path,
        default=stack.ROOT / ".aws-sam" / "env.json",
        help="the file to write (default: .aws-sam/env.json)",
    )
    parser.add_argument(
        "--binaries",
        type=Path,
        default=stack.ROOT / "target" / "debug",
        help=f"where `{BUILD}` put them (default: target/debug)",
    )
    parser.add_argument(
        "--bind",
        default=ministack.LOOPBACK,
        help="the address to listen on; with Docker Engine on Linux, its bridge (172.17.0.1)",
    )
    parser.add_argument(
        "--container-host",
        help="this machine as the functions see it (default: --bind, or host.docker.internal)",
    )
    return parser.parse_args()


def main() -> None:
    options = arguments()
    for needed in ("frontdesk", "examples/sample_state"):
        if not (options.binaries / needed).exists():
            sys.exit(f"{options.binaries / needed} is missing: run `{BUILD}`")
    host = options.container_host or (
        "host.docker.internal" if options.bind == ministack.LOOPBACK else options.bind
    )
    # Leave through the `with` blocks, which stop the emulator.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with (
        suppress(KeyboardInterrupt),
        tempfile.TemporaryDirectory() as folder,
        ministack.running(Path(folder), options.bind) as emulator,
    ):
        desk = stack.deploy(emulator, "frontdesk", PARAMETERS)
        desk.unplug()
        emulator.client("ses").verify_email_identity(EmailAddress=PARAMETERS["SenderAddress"])
        desk.seed(options.binaries)
        endpoint = {"FRONTDESK_AWS_ENDPOINT": f"http://{host}:{emulator.port}"}
        variables = {name: desk.variables(name) | endpoint for name in stack.functions().values()}
        options.env_vars.parent.mkdir(parents=True, exist_ok=True)
        options.env_vars.write_text(json.dumps(variables, indent=2) + "\n", encoding="utf-8")
        print(f"Ready at {emulator.url}, with {options.env_vars}. Ctrl-C stops it.", flush=True)
        signal.pause()


if __name__ == "__main__":
    main()
