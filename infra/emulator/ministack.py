"""Starts and stops MiniStack, and makes clients that can reach nothing else."""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import boto3
from botocore.config import Config

REGION = "us-east-1"
ACCOUNT = "000000000000"
LOOPBACK = "127.0.0.1"
START_SECONDS = 180


@dataclass
class MiniStack:
    host: str
    port: int
    _clients: dict[str, Any] = field(default_factory=dict)

    @property
    def url(self) -> str:
        return f"http://{self.host}:{self.port}"

    def environment(self) -> dict[str, str]:
        """For a child process: ours, with the emulator in place of any real account or desk."""
        foreign = ("AWS_", "FRONTDESK_", "OPENAI_", "OTEL_", "TAVILY_", "RUST_LOG")
        kept = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(foreign) and not name.lower().endswith("_proxy")
        }
        return kept | {
            "AWS_ENDPOINT_URL": self.url,
            "AWS_REGION": REGION,
            "AWS_ACCESS_KEY_ID": "test",
            "AWS_SECRET_ACCESS_KEY": "test",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
        }

    def client(self, service: str) -> Any:
        if service not in self._clients:
            self._clients[service] = boto3.client(
                service,
                endpoint_url=self.url,
                region_name=REGION,
                aws_access_key_id="test",
                aws_secret_access_key="test",
                config=Config(proxies={}, read_timeout=START_SECONDS),
            )
        return self._clients[service]


def free_port() -> int:
    with socket.create_server((LOOPBACK, 0)) as probe:
        return int(probe.getsockname()[1])


@contextmanager
def server(
    command: list[str], environment: Mapping[str, str], address: tuple[str, int], log: Path
) -> Iterator[None]:
    """Runs a command until the block ends, entering the block once it listens on `address`."""
    with log.open("ab") as output:
        process = subprocess.Popen(
            command, env=environment, stdout=output, stderr=output, start_new_session=True
        )
    try:
        give_up = time.monotonic() + START_SECONDS
        while not _listens(address):
            if process.poll() is not None or time.monotonic() > give_up:
                raise RuntimeError(f"{command[0]} did not start:\n{log.read_text()}")
            time.sleep(0.05)
        yield
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def _listens(address: tuple[str, int]) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(address) == 0


@contextmanager
def running(folder: Path, host: str = LOOPBACK) -> Iterator[MiniStack]:
    """The emulator on a free port, with its log and its files in `folder`."""
    emulator = MiniStack(host, free_port())
    environment = emulator.environment() | {
        "BIND_HOST": host,
        "GATEWAY_PORT": str(emulator.port),
        "LAMBDA_EXECUTOR": "local",
        # These two would listen on every interface.
        "IOT_MTLS_ENABLED": "0",
        "SFTP_ENABLED": "0",
        # It would clear away containers that it takes for its own.
        "DOCKER_HOST": f"unix://{folder}/no-docker.sock",
        "TMPDIR": str(folder),
    }
    command = [sys.executable, "-m", "ministack"]
    with server(command, environment, (host, emulator.port), folder / "ministack.log"):
        yield emulator
