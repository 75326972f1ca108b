from mobile_api.enrolment import INVITATION_S

DAY_S = 86_400


async def link_for_patient(clinic):
    return (await clinic.clinician.ok("POST", f"{clinic.path}/invitation"))["url"]


async def invite_caregiver(patient, name="Invited", grants=("results",)):
    body = {"name": name, "grants": list(grants)}
    return await patient.ok("POST", f"patients/{patient.id}/caregivers", body)


async def people_of(caregiver):
    return {one["id"] for one in (await caregiver.get("patients"))["patients"]}


async def test_a_link_signs_in_one_device_only(clinic):
    link, phone = await link_for_patient(clinic), clinic.device()
    assert link.startswith(f"{clinic.url}/#/join/")
    assert (await phone.join(link)).json["token"] is None
    assert (await phone.get("me"))["patient_id"] == clinic.patient.id
    assert (await clinic.device().join(link)).status == 410


async def test_the_browser_that_spent_a_link_can_open_it_again_until_it_signs_out(clinic):
    link, browser = await link_for_patient(clinic), clinic.device()
    await browser.join(link)
    await browser.join((await clinic.caregiver.ok("POST", "me/invitation"))["url"])
    assert (await browser.get("me"))["role"] == "caregiver"
    assert (await browser.join(link)).json["role"] == "patient"
    await browser.ok("POST", "sign-out")
    assert (await browser.join(link)).status == 410


async def test_a_link_expires(clinic):
    early = await link_for_patient(clinic)
    late = (await clinic.caregiver.ok("POST", "me/invitation"))["url"]
    clinic.clock.ahead_s = INVITATION_S - 600
    assert (await clinic.device().join(early)).status == 200
    clinic.clock.ahead_s = INVITATION_S + 1
    assert (await clinic.device().join(late)).status == 410


async def test_a_new_link_voids_the_unused_one(clinic):
    old, new = await link_for_patient(clinic), await link_for_patient(clinic)
    assert (await clinic.device().join(old)).status == 410
    assert (await clinic.device().join(new)).status == 200


async def test_a_lost_phone_is_signed_out_and_cannot_reopen_its_link(clinic):
    link, lost, new = await link_for_patient(clinic), clinic.device(), clinic.device()
    await lost.join(link)
    await clinic.clinician.ok("DELETE", f"{clinic.path}/sessions")
    assert (await lost.call("GET", "me")).status == 401
    assert (await lost.join(link)).status == 410
    assert (await new.join(await link_for_patient(clinic))).json["id"] == clinic.patient.id


async def test_a_patient_stays_signed_in_while_they_use_the_app(clinic):
    for days in (300, 600, 900):
        clinic.clock.ahead_s = days * DAY_S
        assert (await clinic.patient.call("GET", "me")).status == 200
    assert (await clinic.caregiver.call("GET", "me")).status == 401


async def test_a_clinicians_session_ends_after_twelve_idle_hours(clinic):
    clinic.clock.ahead_s = 12 * 3600 + 1
    assert (await clinic.clinician.call("GET", "me")).status == 401


async def test_a_caregiver_gathers_their_people_on_one_account(clinic):
    second, phone = await clinic.add_patient("Second"), clinic.device()
    for patient in (clinic.patient, second):
        await phone.join((await invite_caregiver(patient))["invitation"]["url"])
    assert await people_of(phone) == {clinic.patient.id, second.id}
    (member,) = [m for m in await second.get(f"patients/{second.id}/care-team") if m["rank"] == 1]
    assert (member["account_id"], member["joined"]) == (phone.id, True)


async def test_inviting_a_caregiver_again_opens_none_of_their_other_people(clinic):
    second, phone, new_phone = await clinic.add_patient("Second"), clinic.device(), clinic.device()
    for patient in (clinic.patient, second):
        await phone.join((await invite_caregiver(patient))["invitation"]["url"])
    again = await clinic.patient.ok("POST", f"{clinic.path}/caregivers/{phone.id}/invitation")
    assert await people_of(phone) == {clinic.patient.id, second.id}
    await new_phone.join(again["url"])
    assert await people_of(new_phone) == {clinic.patient.id}
    assert await people_of(phone) == {second.id}
    assert (await new_phone.get(clinic.path))["grants"] == ["results"]


async def test_a_patient_cannot_spend_their_caregivers_link_by_tapping_it(clinic):
    phone = clinic.device()
    await phone.join(await link_for_patient(clinic))
    link = (await invite_caregiver(clinic.patient))["invitation"]["url"]
    assert (await phone.join(link)).status == 409
    assert (await phone.get("me"))["role"] == "patient"
    assert (await clinic.device().join(link)).json["name"] == "Invited"


async def test_removing_a_caregiver_voids_their_link(clinic):
    invited = await invite_caregiver(clinic.patient)
    await clinic.patient.ok("DELETE", f"{clinic.path}/care-team/{invited['member']['account_id']}")
    assert (await clinic.device().join(invited["invitation"]["url"])).status == 410


async def test_signing_out_other_devices_keeps_this_one(clinic):
    other = await clinic.signed_in(clinic.patient.id)
    await clinic.patient.ok("DELETE", "me/other-sessions")
    assert (await other.call("GET", "me")).status == 401
    assert (await clinic.patient.call("GET", "me")).status == 200
