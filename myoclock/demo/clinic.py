"""The demo that stays up: a simulated clinic whose patients' probes are twins."""

import asyncio
from collections.abc import Callable
from contextlib import AsyncExitStack
from functools import partial

from rich.console import Console

from gateway.probe import Probe, Source
from gateway.tasks import running
from mobile_api.enrolment import invite, join_link
from myoclock.demo.cast import Guest, probe_for
from myoclock.demo.links import print_directions, print_links
from myoclock.demo.twin_probe import TwinSource
from myoclock.demo_clinic import seed_clinic
from myoclock.server.system import System
from scoring.errors import InputError
from scoring.protocols import Protocol
from storage.events.access import InvitationUsed
from storage.projections.recordings import recordings_of
from storage.reading import last_position


async def open_clinic(system: System, guest: Guest | None = None) -> None:
    """Run until cancelled. The patient's link is the guest's, if there is one."""
    clinic, console = await seed_clinic(system.store), Console()
    async with AsyncExitStack() as exits:
        shows = []
        for patient in clinic.patients:
            source = TwinSource(patient, len(await system.store.query(recordings_of, patient.id)))
            probe = await exits.enter_async_context(await probe_for(system, patient.id))
            await exits.enter_async_context(running(probe.obey(source.answer)))
            shows.append(_Show(patient.id, probe, source.test, "sit-to-stand"))
        show = shows[0]
        if guest:
            enrol = partial(guest.enrol, clinician_id=clinic.clinician_id)
            guest_id = await system.store.transact(enrol)
            probe = await exits.enter_async_context(await probe_for(system, guest_id))
            show = _Show(guest_id, probe, lambda: guest.recording, guest.protocol)
        roles = {
            show.patient_id: "Patient",
            clinic.caregiver_id: "Caregiver",
            clinic.clinician_id: "Clinician",
        }
        position = await system.store.query(last_position)
        print_links(console, {role: await _link(system, one) for one, role in roles.items()})
        print_directions(console, system.public_url)
        console.print(f"Probes connect to {system.mqtt_url}. Ctrl-C stops.", highlight=False)
        await exits.enter_async_context(running(show.run(console)))
        async for batch in system.store.follow(position, [InvitationUsed]):
            for event in (logged.event for logged in batch):
                if isinstance(event, InvitationUsed) and (role := roles.get(event.account_id)):
                    show.note_arrival(event.account_id)
                    console.print("\nA link opens in one browser only. Here is one for another:")
                    print_links(console, {role: await _link(system, event.account_id)})


async def _link(system: System, account_id: str) -> str:
    token = await system.store.transact(partial(invite, account_id=account_id))
    return join_link(system.public_url, token)


class _Show:
    """Streams a test at the start, and again if it is over by the time the patient signs in."""

    def __init__(
        self, patient_id: str, probe: Probe, source: Callable[[], Source], protocol: Protocol
    ) -> None:
        self.patient_id = patient_id
        self._probe, self._source, self._protocol = probe, source, protocol
        self._wanted = asyncio.Event()

    def note_arrival(self, account_id: str) -> None:
        if account_id == self.patient_id:
            self._wanted.set()

    async def run(self, console: Console) -> None:
        while True:
            try:
                await self._probe.send(self._source(), self._protocol, realtime=True)
            except InputError as error:  # for one, the visitor has unpaired the probe
                console.print(str(error), markup=False)
            self._wanted.clear()
            await self._wanted.wait()
