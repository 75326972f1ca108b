"""A patient's live stream."""

import asyncio
import re
from contextlib import suppress

from aiohttp import web
from sqlite_utils import Database

from mobile_api.access.rules import Rule, admit
from mobile_api.live.hub import Subscription
from mobile_api.live.messages import missed, notice
from mobile_api.web.call import Call
from mobile_api.web.errors import Refusal, log_failure
from mobile_api.web.streaming import write_or_hang_up
from storage.projections.probes import ProbeRow, probes_of
from storage.store import StoreUnavailable

LIVE = Rule(("patient", "caregiver", "clinician"), "live")
CHECK_S = 15.0  # the heartbeat, and how soon an expired session is noticed
HEARTBEAT = b":\n\n"
_HEADERS = {"Content-Type": "text/event-stream", "X-Accel-Buffering": "no"}


async def watch_live(call: Call) -> web.StreamResponse:
    """Follow a patient's recordings and probes, as server-sent events.

    The events are requested, started, features, ended, scored, refused, calibrated and probe.
    The recording in progress, or whatever followed Last-Event-ID, comes first, and then `ready`.
    `closed` means that access has ended. After any other end, connect again.
    """
    response = web.StreamResponse(headers=_HEADERS)
    with call.services.hub.subscribed(call.patient_id, call.caller.account.id) as subscription:
        await response.prepare(call.request)
        try:
            await _Stream(call, subscription, response).run()
        except Refusal:
            with suppress(ConnectionError):
                await response.write(notice("closed", {}))
        except (ConnectionError, StoreUnavailable):
            pass  # The client will connect again if it can.
        except Exception as error:
            log_failure(error)
    return response


class _Stream:
    def __init__(self, call: Call, subscription: Subscription, out: web.StreamResponse) -> None:
        self._call, self._subscription, self._out = call, subscription, out
        self._loop = asyncio.get_running_loop()
        self._check_at = 0.0

    async def run(self) -> None:
        subscription, reached = self._subscription, await self._catch_up()
        while not subscription.dropped:
            with suppress(TimeoutError):
                async with asyncio.timeout_at(self._check_at):
                    await subscription.news.wait()
            subscription.news.clear()
            while subscription.doubted or self._loop.time() >= self._check_at:
                await self._send(await self._check() or HEARTBEAT)
            queued, subscription.queue = subscription.queue, []
            await self._send(b"".join(text for position, text in queued if position > reached))

    async def _catch_up(self) -> int:
        call, last_id = self._call, self._call.request.headers.get("Last-Event-ID", "")
        after = int(last_id) if re.fullmatch("[0-9]{1,18}", last_id) else None
        replay, reached = await call.store.query(missed, call.patient_id, after, call.store.clock())
        statuses = await self._check()
        await self._send(b"retry: 1000\n\n" + replay + statuses + notice("ready", {}, reached))
        return reached

    async def _check(self) -> bytes:
        """Apply the access rule anew. Returns the status of each probe new to this stream."""
        call = self._call

        def read(db: Database) -> list[ProbeRow]:
            admit(db, LIVE, call.caller.token, call.patient_id, call.store.clock())
            return probes_of(db, call.patient_id)

        self._subscription.doubted, self._check_at = False, self._loop.time() + CHECK_S
        probes = await call.store.query(read)
        new = [probe for probe in probes if probe.id not in self._subscription.probe_ids]
        self._subscription.probe_ids = frozenset(probe.id for probe in probes)
        await call.services.audit.note(call.permit.links, LIVE.part)
        return b"".join(
            notice("probe", {"probe_id": p.id, "online": p.online, "battery_pct": p.battery_pct})
            for p in new
        )

    async def _send(self, text: bytes) -> None:
        if text:
            await write_or_hang_up(self._call.request, self._out, text)
