"""The four topics of each probe, and who may use them."""

from typing import Literal

Channel = Literal["frames", "status", "replies", "commands"]

FROM_PROBE: tuple[Channel, ...] = ("frames", "status")
TO_PROBE: tuple[Channel, ...] = ("replies", "commands")
EVERY_PROBE = "+"
SHARED = "$share/myoclock/"

_ROOT = "myoclock/probes/"


def topic(probe_id: str, channel: Channel) -> str:
    return f"{_ROOT}{probe_id}/{channel}"


def split_topic(name: str) -> tuple[str, str]:
    """The probe id and the channel in a topic; both empty if the topic is not one of ours."""
    probe_id, _, channel = name.removeprefix(_ROOT).partition("/")
    return (probe_id, channel) if name.startswith(_ROOT) else ("", "")
