"""Lab Streaming Layer confined to this machine, and an amplifier to publish on it."""

import asyncio
import os
import secrets
import sys
import threading
from contextlib import asynccontextmanager, contextmanager

import pytest

from storage.enrolment import enrol_probe, pair_probe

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
def amplifier(pylsl, name, samples, rate_hz, channels=(), then_idle=False):
    """Publish `samples` (channels, samples) once somebody listens.

    `channels` are (label, unit, type). With `then_idle`, the last tenth of a second is repeated
    until the block ends. Timestamps are exact, however busy the machine is.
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
        last_s = pylsl.local_clock()
        outlet.push_chunk(samples.T.tolist(), last_s)
        while then_idle and not done.wait(0.1):
            last_s += 0.1
            outlet.push_chunk(samples[:, -round(rate_hz / 10) :].T.tolist(), last_s)

    thread = threading.Thread(target=publish)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


@asynccontextmanager
async def lsl_probe(system, patient_id, folder, *flags):
    """A `myoclock probe` process paired with the patient. It inherits the confining config."""
    assert "LSLAPICFG" in os.environ
    new = await system.store.transact(lambda log: enrol_probe(log, "Amplifier"))
    await system.store.transact(lambda log: pair_probe(log, new.probe_id, patient_id))
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-m", "myoclock", "probe", *flags, "--buffer", folder / "buffer"),
        *("--mqtt", system.mqtt_url, "--id", new.probe_id),
        env=os.environ | {"MYOCLOCK_PROBE_SECRET": new.secret},
    )
    try:
        yield process
    finally:
        if process.returncode is None:
            process.kill()
        await process.wait()
