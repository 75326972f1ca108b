"""The four topics of each probe, and who may use them."""

import hashlib
import re
from typing import Literal

Channel = Literal["frames", "status", "replies", "commands"]

FROM_PROBE: tuple[Channel, ...] = ("frames", "status")
TO_PROBE: tuple[Channel, ...] = ("replies", "commands")
EVERY_PROBE = "+"

_ROOT = "myoclock/probes/"


def topic(probe_id: str, channel: Channel) -> str:
    return f"{_ROOT}{probe_id}/{channel}"


def of_every_probe(name: str) -> str:
    """The filter for the same channel of all probes."""
    return f"{_ROOT}{EVERY_PROBE}/{split_topic(name)[1]}"


def in_shared_group(name: str, gateway_secret: str) -> str:
    """A subscription to `name` that all gateways with this secret split among them.

    The group's name is secret too: Mosquitto lets any client join a group, and drops the
    messages that then fall to a client which may not read them.
    """
    group = hashlib.sha256(f"share:{gateway_secret}".encode()).hexdigest()[:32]
    return f"$share/{group}/{name}"


def unshared(subscription: str) -> str:
    return re.sub(r"^\$share/[^/]+/", "", subscription)


def split_topic(name: str) -> tuple[str, str]:
    """The probe id and the channel in a topic; both empty if the topic is not one of ours."""
    probe_id, _, channel = name.removeprefix(_ROOT).partition("/")
    return (probe_id, channel) if name.startswith(_ROOT) else ("", "")
