"""A desk that is in both chats: the local program, or a stack."""

import json
import re
import subprocess
import uuid

from chats.slack import Slack
from chats.teams import Teams
from client import User, fetch
from deployment import Deployment

CONFIGURATION = """
rooms = [{ id = "orchid", name = "Orchid", capacity = 8 }]
teams.it = { description = "Computers, networks and software", channel = "slack:C0IT" }
teams.facilities = { description = "The building: furniture, air conditioning, lights, doors", channel = "teams:19:it@thread.tacv2" }
teams.hr = { description = "Pay, contracts, conduct", confidential = true, channel = "slack:C0HR" }
"""


class InChats:
    def __init__(self, folder):
        self.slack, self.teams, self.config = Slack(), Teams(), folder / "chats.toml"
        self.slack.desk = self.teams.desk = self
        self.settings = self.slack.settings | self.teams.settings
        self.config.write_text(CONFIGURATION)

    def stop(self):
        for chat in (self.slack, self.teams):
            chat.shutdown()
            chat.server_close()


class LocalUser(User):
    def __init__(self, desk, headers):
        super().__init__(None)
        self.desk, self.headers = desk, headers

    def request(self, method, path, body=None, headers=None):
        return fetch(self.desk.address, method, path, body, self.headers | (headers or {}))


class LocalDesk(InChats):
    def __init__(self, binaries, folder):
        super().__init__(folder)
        self.program, self.folder = binaries / "frontdesk", folder

    def start(self, *flags):
        command = [self.program, "--port=0", "--embeddings=none", "--config", self.config, *flags]
        with (self.folder / "log").open("a") as log:
            self.process = subprocess.Popen(
                command, cwd=self.folder, env=self.settings, stdout=subprocess.PIPE, stderr=log
            )
        first = self.process.stdout.readline().decode()
        assert first, self.logs()
        self.address = re.search(r"127\.0\.0\.1:\d+", first)[0]
        return self

    def kill(self):
        with self.process:
            self.process.kill()

    def stop(self):
        self.kill()
        super().stop()

    def logs(self):
        return (self.folder / "log").read_text()

    def post(self, path, body, headers):
        """As through a tunnel."""
        return fetch(self.address, "POST", path, body, headers | {"Host": "desk.example"})

    def user(self, groups=(), email=""):
        own = {"X-User-Id": uuid.uuid4().hex, "X-User-Email": email}
        return LocalUser(self, own | {"X-User-Groups": ",".join(groups)})


class DeployedDesk(InChats):
    def __init__(self, deployment: Deployment):
        super().__init__(deployment.world.folder)
        self.deployment, self.user, self.logs = deployment, deployment.user, deployment.logs
        deployment.emulator.client("secretsmanager").create_secret(
            Name=deployment.stack.outputs["ChannelsSecret"], SecretString=json.dumps(self.settings)
        )

    def post(self, path, body, headers):
        return self.deployment.visitor().request("POST", path, body, headers)
