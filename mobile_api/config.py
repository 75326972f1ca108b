"""What the server is given: its settings, and the parts that live in other rooms."""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from mobile_api.notifications.addresses import AddressPolicy
from scoring.protocols import Protocol


@dataclass(frozen=True)
class ApiConfig:
    """How the server listens and is reached.

    Attributes:
        port: 0 takes a free one.
        public_url: where people reach the server, if not where it listens.
        tls_cert: a PEM certificate chain, which turns HTTPS on. It may hold the key as well.
        behind_proxy: one reverse proxy stands in front, and sets X-Forwarded-For.
        operator_token: opens /metrics and the list of set-aside events. Without one they answer
            only on this machine, and only while the server is not published.
    """

    host: str = "127.0.0.1"
    port: int = 0
    public_url: str | None = None
    tls_cert: Path | None = None
    tls_key: Path | None = None
    behind_proxy: bool = False
    operator_token: str | None = field(default=None, repr=False)
    push_policy: AddressPolicy = field(default_factory=AddressPolicy)
    max_upload_bytes: int = 16 * 2**30


@dataclass(frozen=True)
class Upload:
    """A file to read as a recording. `options` holds the fields of a `ReadOptions`."""

    path: Path
    patient_id: str
    protocol: Protocol
    options: Mapping[str, object]
    recorded_at: float | None


@dataclass(frozen=True)
class Adapters:
    """Callables from rooms that this one may not import.

    Attributes:
        intake: logs an upload and returns its recording's id, or raises `InputError`.
        password_line: a Mosquitto password line, from a probe's id and secret.
        readiness: whether each named part works just now.
    """

    intake: Callable[[Upload], Awaitable[str]]
    password_line: Callable[[str, str], str]
    readiness: Mapping[str, Callable[[], bool]] = field(default_factory=dict)
