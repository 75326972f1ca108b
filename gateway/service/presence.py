"""Answers status frames, and logs when a probe comes, goes or changes its battery level."""

import asyncio
from contextlib import suppress

from gateway.ledger import Ledger, ProbeRecord
from gateway.service.admission import authenticated
from gateway.service.commands import Commands
from gateway.service.inbox import Arrival
from gateway.service.replies import Send
from gateway.wire.bodies import Status
from gateway.wire.frames import NO_PAIRING
from gateway.wire.limits import FrameRefused
from gateway.wire.messages import State
from gateway.wire.topics import topic
from storage.events.probes import ProbeStatusChanged
from storage.store import StoreUnavailable

SILENCE_S = 60.0  # without a status frame, after which a probe is offline
SWEEP_S = 10.0


class Presence:
    """`sweep` must be kept running: a broker that dies publishes no wills."""

    def __init__(self, ledger: Ledger, commands: Commands, send: Send) -> None:
        self._ledger, self._commands, self._send = ledger, commands, send
        self._heard_at: dict[str, float] = {}

    async def hear(self, arrival: Arrival) -> None:
        """Take a status frame. Raises `FrameRefused`."""
        latest = await self._ledger.probe(arrival.probe_id, fresh=True)
        record, frame = authenticated(latest, arrival.message)
        if not isinstance(status := frame.body, Status):
            raise FrameRefused("malformed", "Only status frames belong on the status topic.")
        if status.online:
            self._heard_at[record.probe_id] = arrival.at
            # Halfway through our own delay, so that the delay cancels out of the probe's estimate.
            server_us = round((arrival.at + self._ledger.clock()) / 2 * 1e6)
            pairing = record.pairing or NO_PAIRING
            state = State(pairing=pairing, tick_us=status.tick_us, server_us=server_us)
            self._send(topic(record.probe_id, "replies"), state.pack())
            self._commands.remind(record, frame.recording_id)
        await self._log(record, status.online, status.battery_pct if status.online else None)

    async def sweep(self) -> None:
        now, online = self._ledger.clock(), await self._ledger.online_probes()
        self._heard_at = {probe_id: self._heard_at.get(probe_id, now) for probe_id in online}
        for probe_id in online:
            silent = now - self._heard_at[probe_id] > SILENCE_S
            if silent and (record := await self._ledger.probe(probe_id)):
                await self._log(record, online=False, battery_pct=None)
        await asyncio.sleep(SWEEP_S)

    async def _log(self, record: ProbeRecord, online: bool, battery_pct: int | None) -> None:
        battery_pct = record.battery_pct if battery_pct is None else battery_pct
        if (online, battery_pct) != (record.online, record.battery_pct):
            change = ProbeStatusChanged(
                probe_id=record.probe_id, online=online, battery_pct=battery_pct
            )
            with suppress(StoreUnavailable):  # The next status frame or sweep tries again.
                await self._ledger.append([change])
