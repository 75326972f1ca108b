"""From a form over HTTP, through the agent and the outbox, to a phone and a mailbox."""

from functools import partial

from mobile_api.enrolment import add_caregiver
from myoclock.server.system import System
from myoclock.settings import standalone_settings
from storage.projections.outbox import undelivered_alerts
from tests.support.notifications import LOOPBACK, MailServer, PushService
from tests.support.system import new_patient, signed_in
from tests.support.waiting import eventually


async def time_five_rises(system, patient_id, *times_s):
    async with signed_in(system, patient_id) as http:
        for seconds in times_s:
            form = {"kind": "five-rise", "seconds": seconds}
            async with http.post(f"/api/v1/patients/{patient_id}/screenings", json=form) as answer:
                assert answer.ok


async def test_an_alert_arrives_once_through_a_restart_and_a_rebuild(tmp_path):
    async with PushService() as push, MailServer() as mail:
        settings = standalone_settings(data=tmp_path, port=0, mqtt_port=0, smtp_url=mail.url)
        phone = push.new_browser()

        async def delivered(count):
            arrived = min(len(phone.pushes), len(mail.letters)) >= count
            return arrived and not await system.store.query(undelivered_alerts)

        async with System(settings, LOOPBACK) as system:
            patient_id = await new_patient(system)
            add = partial(add_caregiver, patient_id=patient_id, name="C", email="c@example.org")
            async with (
                signed_in(system, await system.store.transact(add)) as http,
                http.put("/api/v1/me/push", json=phone.subscription) as answer,
            ):
                assert answer.ok
            await time_five_rises(system, patient_id, "20,5")
            await eventually(partial(delivered, 1))

        async with System(settings, LOOPBACK) as system:
            await system.store.transact(lambda log: log.rebuild())
            await time_five_rises(system, patient_id, 21, 10, 10)
            await eventually(partial(delivered, 2))

    bodies = [push["body"] for push in phone.pushes]
    assert bodies == ["A screening result needs a look.", "An alert has ended."]
    assert [to for to, _ in mail.letters] == [["c@example.org"]] * 2
