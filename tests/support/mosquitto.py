"""Mosquitto with the shipped configuration, moved to free loopback ports and a folder."""

import getpass
import re
import secrets
import shutil
import signal
import socket
import subprocess
import time
from pathlib import Path

from gateway.endpoint import Endpoint
from gateway.mosquitto import password_line
from tests.support.certificates import write_certificates

DEPLOY = Path(__file__).parents[2] / "deploy"


def _free_ports(count):
    sockets = [socket.create_server(("127.0.0.1", 0)) for _ in range(count)]
    ports = [each.getsockname()[1] for each in sockets]
    for each in sockets:
        each.close()
    return ports


class Mosquitto:
    """A context manager. `executable` comes from the `program` fixture.

    Probes use `url`, or `tls_url` with `ca_file`, once `allow` has given them a password.
    Gateways use `gateway_endpoint`, or `gateway_url`, which holds their password.
    """

    def __init__(self, executable, folder):
        self._executable, self._folder = executable, folder
        folder.mkdir(parents=True, exist_ok=True)
        self.port, tls_port = _free_ports(2)
        self.url, self.tls_url = f"mqtt://127.0.0.1:{self.port}", f"mqtts://127.0.0.1:{tls_port}"
        self.ca_file = write_certificates(folder)[0]
        self._passwords, self._process = {}, None
        secret = secrets.token_hex(16)
        self.allow("gateway", secret)
        self.gateway_url = f"mqtt://gateway:{secret}@127.0.0.1:{self.port}"
        self.gateway_endpoint = Endpoint.parse(self.gateway_url)
        shutil.copy(DEPLOY / "mosquitto.acl", folder)
        ports = {"1883": self.port, "8883": tls_port}
        config = (DEPLOY / "mosquitto.conf").read_text().replace("/mosquitto/config", str(folder))
        config = re.sub(
            r"(?m)^listener (\d+).*", lambda found: f"listener {ports[found[1]]} 127.0.0.1", config
        )
        (folder / "mosquitto.conf").write_text(f"{config}user {getpass.getuser()}\n")

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *error):
        self.kill()

    def start(self):
        with (self._folder / "log").open("w") as log:
            command = [self._executable, "-c", self._folder / "mosquitto.conf"]
            self._process = subprocess.Popen(command, stderr=log)
        self._await_log(" running", 1)

    def kill(self):
        if self._process:
            self._process.kill()
            self._process.wait()
            self._process = None

    def allow(self, username, secret):
        """Add or replace a password. A running broker has reloaded it by the time it is used."""
        self._passwords[username] = password_line(username, secret)
        draft = self._folder / "passwords.new"
        draft.touch(0o600)
        draft.write_text("\n".join(self._passwords.values()) + "\n")
        draft.replace(self._folder / "passwords")
        if self._process:
            reloads = self._log().count("Reloading config")
            self._process.send_signal(signal.SIGHUP)
            self._await_log("Reloading config", reloads + 1)

    def _log(self):
        return (self._folder / "log").read_text()

    def _await_log(self, text, count):
        while self._log().count(text) < count:
            assert self._process.poll() is None, self._log()
            time.sleep(0.005)
