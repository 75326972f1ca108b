"""Lab Streaming Layer confined to this machine, and an amplifier to publish on it."""

import os
import secrets
import threading
from contextlib import contextmanager

import pytest

CONFIG = """\
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
ListenAddress = 127.0.0.1
Interfaces = {{127.0.0.1}}
MachineAddresses = {{127.0.0.1}}
AddressesOverride = {{127.0.0.1}}
TTLOverride = 0
[lab]
KnownPeers = {{127.0.0.1}}
SessionID = {session}
[log]
level = -2
"""
_SESSION = secrets.token_hex(8)


@pytest.fixture(scope="session")
def pylsl(tmp_path_factory):
    """The library reads its configuration once, so tests must get it through this fixture."""
    config = tmp_path_factory.mktemp("lsl") / "lsl_api.cfg"
    config.write_text(CONFIG.format(session=_SESSION))
    os.environ["LSLAPICFG"] = str(config)
    return pytest.importorskip("pylsl")


@contextmanager
def amplifier(pylsl, name, samples, rate_hz, channels=()):
    """Publish `samples` (channels, samples) once somebody listens.

    `channels` are (label, unit, type). Timestamps are exact, however busy the machine is.
    """
    info = pylsl.StreamInfo(name, "EMG", len(samples), rate_hz, "double64", secrets.token_hex(4))
    described = info.desc().append_child("channels")
    for values in channels:
        channel = described.append_child("channel")
        for key, value in zip(("label", "unit", "type"), values, strict=True):
            channel.append_child_value(key, value)
    outlet, done = pylsl.StreamOutlet(info), threading.Event()
    assert outlet.get_info().session_id() == _SESSION, "LSL did not load the confining config"

    def publish():
        while not outlet.wait_for_consumers(0.05):
            if done.is_set():
                return
        outlet.push_chunk(samples.T.tolist(), pylsl.local_clock())

    thread = threading.Thread(target=publish)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
