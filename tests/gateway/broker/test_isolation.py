"""Credentials and topic rules, on the embedded broker and on Mosquitto as shipped."""

import asyncio
from dataclasses import replace

import aiomqtt
import numpy as np
import pytest

from gateway.broker import BrokerSettings, EmbeddedBroker
from gateway.endpoint import Endpoint
from gateway.probe import Probe
from gateway.service import Gateway
from gateway.wire.bodies import Status
from gateway.wire.frames import NO_RECORDING, Frame, encode
from gateway.wire.limits import MAX_PACKET_BYTES
from gateway.wire.messages import Refusal, StopCommand
from gateway.wire.topics import in_shared_group, topic
from scoring.errors import InputError
from storage.enrolment import probe_key, replace_credential, revoke_probe
from storage.events.base import new_id
from storage.events.recordings import SamplesReceived
from storage.log import EventLog
from tests.support.certificates import write_certificates
from tests.support.gateway_rig import Device, Rig, frames_of, noise
from tests.support.waiting import eventually


async def test_only_an_enrolled_probe_with_its_own_secret_connects(either_rig):
    one, other = await either_rig.device(), await either_rig.device()
    for username, secret in [
        (one.id, other.secret),
        (one.id, ""),
        ("unknown", one.secret),
        ("gateway", one.secret),
        ("", ""),
    ]:
        async with either_rig.wire(Device(username, secret), [topic(one.id, "replies")]) as wire:
            assert not wire.link.up
            assert wire.link.failure.lasting
    async with either_rig.probe(replace(one, secret="wrong")) as probe:
        with pytest.raises(InputError, match="secret is wrong or revoked"):
            await probe.send(noise(), "cyclic")


async def test_a_probe_cannot_write_on_anothers_topics_even_with_its_key(either_rig):
    rig = either_rig
    one, other = await rig.device(), await rig.device()
    forged = frames_of(noise(), other.pairing)[1]
    async with rig.wire(one) as wire, rig.wire(other) as others:
        wire.link.send(topic(other.id, "frames"), probe_key(other.secret) + encode(forged))
        for channel in ("commands", "replies"):
            wire.link.send(topic(other.id, channel), StopCommand(recording_id=new_id()).pack())
        await wire.deliver(frames_of(noise(), one.pairing)[0])
        await others.deliver(frames_of(noise(), other.pairing)[0])
        assert len(others.heard) == 1
    assert await rig.events(SamplesReceived) == []


async def test_a_probe_hears_nothing_of_another(either_rig):
    rig = either_rig
    one, other = await rig.device(), await rig.device()
    filters = ["#", "myoclock/probes/+/frames", f"myoclock/probes/{other.id}/+"]
    filters += [
        in_shared_group(topic("+", "frames"), "a guess"),
        topic(other.id, "replies"),
        topic(one.id, "replies"),
    ]
    address = {"username": one.id, "password": one.secret}
    async with aiomqtt.Client("127.0.0.1", rig.broker.port, **address) as listener:
        await listener.subscribe([(name, 1) for name in filters])
        async with rig.probe(other) as probe:
            await probe.send(noise(), "cyclic")
        async with rig.wire(one) as wire:
            await wire.refusal_of(b"")
        assert str((await anext(listener.messages)).topic) == topic(one.id, "replies")


async def test_a_will_on_anothers_topic_is_never_published(either_rig):
    rig = either_rig
    one, other = await rig.device(), await rig.device()
    will = aiomqtt.Will(topic(other.id, "commands"), StopCommand(recording_id=new_id()).pack())
    async with rig.wire(other) as others:
        async with rig.wire(one, will=will):
            pass
        await others.deliver(*frames_of(noise(), other.pairing))
        assert others.messages(StopCommand) == []


@pytest.mark.parametrize("withdraw", [revoke_probe, replace_credential])
@pytest.mark.parametrize("other_process", [False, True])
async def test_a_withdrawn_credential_stops_a_live_connection_at_once(
    either_rig, withdraw, other_process
):
    rig, device = either_rig, await either_rig.device()
    frames = frames_of(noise(), device.pairing)
    async with rig.wire(device) as wire:
        await wire.deliver(*frames[:2])
        if other_process:
            with EventLog(rig.store.data) as log:
                withdraw(log, device.id)
        else:
            await rig.store.transact(lambda log: withdraw(log, device.id))

        def turned_away():
            wire.send(frames[2])
            refused = [each for each in wire.messages(Refusal) if each.code == "unauthorized"]
            return refused if rig.mosquitto else wire.link.failure and wire.link.failure.lasting

        await eventually(turned_away)
    assert [event.sequence for event in await rig.events(SamplesReceived)] == [1]


async def test_a_probe_that_only_mosquitto_knows_is_refused(mosquitto_rig):
    mosquitto_rig.mosquitto.allow("stranger", "secret")
    async with mosquitto_rig.probe(Device("stranger", "secret")) as probe:
        with pytest.raises(InputError, match="probe is unknown"):
            await probe.ready()


async def test_a_gateway_with_a_wrong_password_does_not_start(mosquitto_rig):
    endpoint = replace(mosquitto_rig.broker.gateway_endpoint, password="wrong")
    with pytest.raises(InputError, match="refuses gateway"):
        async with Gateway(mosquitto_rig.ledger, endpoint):
            pass


async def test_a_packet_beyond_the_limit_ends_only_its_own_connection(either_rig):
    rig = either_rig
    one, other = await rig.device(), await rig.device()
    async with rig.wire(one) as wire, rig.wire(other) as others:
        wire.send(bytes(MAX_PACKET_BYTES + 1))
        await eventually(lambda: wire.attempts > 1)
        await others.deliver(*frames_of(noise(), other.pairing))
        assert (others.attempts, wire.heard) == (1, [])


async def check_tls(rig, url, ca_file):
    device, sent = await rig.device(), noise(3, channels=64)
    async with Probe(Endpoint.parse(url, device.id, device.secret, ca_file)) as probe:
        recording_id = await probe.send(sent, "cyclic")
    np.testing.assert_array_equal((await rig.whole(recording_id)).read(), sent.emg)
    async with Probe(Endpoint.parse(url, device.id, device.secret)) as probe:
        with pytest.raises(InputError, match="certificate that cannot be trusted"):
            await probe.ready()


async def test_the_embedded_broker_speaks_tls(tmp_path, impatient):
    ca_file, cert_file, key_file = write_certificates(tmp_path)
    async with Rig(tmp_path, settings=BrokerSettings("127.0.0.1", 0, cert_file, key_file)) as rig:
        await check_tls(rig, rig.broker.url, ca_file)


@pytest.mark.parametrize(("tls", "wrong", "right"), [(1, "mqtt", "mqtts"), (0, "mqtts", "mqtt")])
async def test_the_wrong_scheme_is_pointed_out(tmp_path, monkeypatch, caplog, tls, wrong, right):
    monkeypatch.setattr("gateway.link.CONNECT_TIMEOUT_S", 0.5)
    monkeypatch.setattr("gateway.broker.server.SIGN_IN_S", 0.5)
    files = write_certificates(tmp_path)[1:] if tls else ()
    async with Rig(tmp_path, settings=BrokerSettings("127.0.0.1", 0, *files)) as rig:
        endpoint = Endpoint.parse(f"{wrong}://127.0.0.1:{rig.broker.port}", "one", "secret")
        async with Probe(endpoint):
            await eventually(lambda: f"write {right}:// in the address" in caplog.text)


async def test_a_probe_says_plainly_that_its_broker_has_gone(rig, caplog):
    async with rig.probe(await rig.device()) as probe:
        await probe.ready()
        await rig.stop()
        await eventually(lambda: "the connection was lost. Trying again." in caplog.text)


async def test_probe_and_gateway_speak_tls_to_mosquitto(tmp_path, mosquitto, impatient):
    secret = mosquitto.gateway_endpoint.password
    tls = mosquitto.tls_url, "gateway", secret, mosquitto.ca_file
    mosquitto.gateway_endpoint = Endpoint.parse(*tls)
    async with Rig(tmp_path, mosquitto) as rig:
        await check_tls(rig, mosquitto.tls_url, mosquitto.ca_file)


async def test_one_probes_client_id_does_not_end_anothers_connection(rig):
    one, other = await rig.device(), await rig.device()

    def client(device):
        login = {"username": device.id, "password": device.secret, "identifier": "same"}
        return aiomqtt.Client("127.0.0.1", rig.broker.port, **login)

    async with client(one) as first:
        await first.subscribe(topic(one.id, "replies"), 1)
        async with client(other):
            status = encode(Frame(NO_RECORDING, 0, 0, Status(7, True)))
            await first.publish(topic(one.id, "status"), probe_key(one.secret) + status, qos=1)
            assert b'"tick_us":7' in (await anext(first.messages)).payload


@pytest.mark.parametrize(
    "opening", [b"GET / HTTP/1.1\r\n\r\n" + bytes(99), b"\x10\x00", b"\x10\xff\xff\xff\xff", b""]
)
async def test_a_client_that_does_not_speak_mqtt_is_dropped(rig, opening, monkeypatch, caplog):
    monkeypatch.setattr("gateway.broker.server.SIGN_IN_S", 0.1)
    reader, writer = await asyncio.open_connection("127.0.0.1", rig.broker.port)
    writer.write(opening)
    assert await reader.read() == b""
    writer.close()
    await rig.stop()
    assert caplog.records == []


async def test_a_taken_port_or_a_missing_certificate_is_named(rig, tmp_path):
    _, cert_file, _ = write_certificates(tmp_path)
    for settings, words in [
        (rig.settings, f"cannot listen on 127.0.0.1:{rig.broker.port}: Address already in use"),
        (rig.settings, "Choose another with --mqtt-port"),
        (BrokerSettings(port=0, cert_file=tmp_path / "absent.pem"), "absent.pem"),
        (BrokerSettings(port=0, cert_file=cert_file), "its key, .* with --tls-key"),
        (BrokerSettings("127.0.0.1", 0, cert_file, tmp_path / "typo.pem"), "typo.pem.*No such"),
    ]:
        with pytest.raises(InputError, match=words):
            async with EmbeddedBroker(rig.ledger, settings):
                pass
