"""Where an MQTT broker is, and how to sign in to it."""

import ssl
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote, urlsplit

from scoring.errors import InputError

PORTS = {"mqtt": 1883, "mqtts": 8883}


@dataclass(frozen=True)
class Endpoint:
    """For a probe, `username` is its id and `password` its secret."""

    host: str
    port: int
    username: str = ""
    password: str = field(default="", repr=False)
    tls: ssl.SSLContext | None = None

    @classmethod
    def parse(
        cls, url: str, username: str = "", password: str = "", ca_file: Path | None = None
    ) -> "Endpoint":
        """Read `mqtt[s]://[user:password@]host[:port]`. The URL's own user and password win.

        `ca_file` holds the authorities to trust, in place of the system's.
        """
        try:
            parts = urlsplit(url)
            host, port = parts.hostname or "", parts.port or PORTS[parts.scheme]
            valid = parts.scheme in PORTS and bool(host.encode("idna"))
        except (ValueError, KeyError):
            valid = False
        if not valid:
            raise InputError("The MQTT address must read mqtt://HOST:PORT or mqtts://HOST:PORT.")
        if ca_file and parts.scheme != "mqtts":
            raise InputError("A CA file was given, but the MQTT address does not begin mqtts://.")
        return cls(
            host,
            port,
            unquote(parts.username or "") or username,
            unquote(parts.password or "") or password,
            _trusting(ca_file) if parts.scheme == "mqtts" else None,
        )

    @property
    def url(self) -> str:
        """The address alone, fit to be shown."""
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{'mqtts' if self.tls else 'mqtt'}://{host}:{self.port}"


class _ClosingSocket(ssl.SSLSocket):
    """paho leaves its socket open when a handshake fails."""

    def do_handshake(self, block: bool = False) -> None:
        try:
            super().do_handshake(block)
        except OSError:
            self.close()
            raise


def _trusting(ca_file: Path | None) -> ssl.SSLContext:
    try:
        context = ssl.create_default_context(cafile=ca_file)
    except OSError as error:
        raise InputError(f"{ca_file} is not a readable PEM certificate: {error}.") from error
    context.sslsocket_class = _ClosingSocket
    return context
