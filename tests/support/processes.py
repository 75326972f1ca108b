"""Real `myoclock serve` processes, which a test may kill."""

import asyncio
import json
import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import suppress

from tests.support.waiting import eventually


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


class Server:
    """A context manager. `folder` is its working folder; `settings` go in the environment."""

    def __init__(self, folder, *flags, **settings):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.data, self.process = folder, folder / "data", None
        self._flags = ["--data", self.data, "--port", 0, *flags]
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("MYOCLOCK_")}
        self._environment = inherited | {
            f"MYOCLOCK_{name.upper()}": value if isinstance(value, str) else json.dumps(value)
            for name, value in settings.items()
        }

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.kill()

    def launch(self):
        command = [sys.executable, "-m", "myoclock", "serve", *map(str, self._flags)]
        with (self.folder / "out").open("w") as out, (self.folder / "log").open("a") as log:
            self.process = subprocess.Popen(
                command, stdout=out, stderr=log, cwd=self.folder, env=self._environment
            )

    async def start(self):
        self.launch()

        def ready():
            assert self.process.poll() is None, self.log
            text = (self.folder / "out").read_text()
            return re.search(r"ready at ([^\s,]+)(?:, probes at (\S+))?\n", text)

        self.url, self.mqtt_url = (await eventually(ready, 120)).groups()

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()

    async def stop(self):
        """SIGTERM; gives the exit code."""
        self.process.send_signal(signal.SIGTERM)
        with suppress(subprocess.TimeoutExpired):
            return await asyncio.to_thread(self.process.wait, 60)
