"""The screen stays on while something is measured, and no longer."""

import pytest

from tests.support.browser_tours import reach_contact_check
from tests.support.waiting import eventually

pytestmark = pytest.mark.asyncio(loop_scope="session")

# The locks are Chromium's own. No page can list them, so they are noted as they are granted.
NOTE_LOCKS = """
  window.grantedLocks = [];
  const request = navigator.wakeLock.request.bind(navigator.wakeLock);
  navigator.wakeLock.request = async (type) => {
    const lock = await request(type);
    grantedLocks.push(lock);
    return lock;
  };
"""

# A headless page is never hidden, so this does what a phone does as its user turns to another app.
SET_HIDDEN = """async (hidden) => {
  Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
  if (hidden) await Promise.all(grantedLocks.map((lock) => lock.release()));
  document.dispatchEvent(new Event("visibilitychange"));
}"""


async def watched_phone(clinic, permissions):
    await clinic.enrol()
    phone = await clinic.new_phone(permissions=permissions)
    await phone.page.add_init_script(NOTE_LOCKS)
    await phone.open(await clinic.link(clinic.patient), "Hello")
    return phone


async def holds_locks(phone, count):
    async def holds():
        held = await phone.page.evaluate("grantedLocks.filter((lock) => !lock.released)")
        return len(held) == count

    await eventually(holds)


async def turn_away_and_back(phone):
    for hidden in (True, False):
        await phone.page.evaluate(SET_HIDDEN, hidden)


async def test_the_screen_is_kept_on_only_while_a_check_a_test_or_the_stopwatch_runs(clinic):
    phone = await watched_phone(clinic, ["screen-wake-lock"])
    sensor = await clinic.sensor(clinic.patient)
    sensor.trial, sensor.hold_at_s = {"grid": "bipolar"}, 1
    await reach_contact_check(phone)
    await phone.sees("Good contact")
    await holds_locks(phone, 1)

    await turn_away_and_back(phone)
    await phone.sees("The check has paused")
    await phone.tap("Check again")
    await phone.sees("Good contact")
    await holds_locks(phone, 1)
    assert await phone.page.evaluate("grantedLocks.length") == 2, "none during the pause"
    sensor.ends_rest = True
    await holds_locks(phone, 0)

    await phone.tap("Start")
    await phone.sees("Starting soon")
    await holds_locks(phone, 1)
    await turn_away_and_back(phone)
    await holds_locks(phone, 1)
    sensor.release()
    await phone.sees_heading("This test")
    await holds_locks(phone, 0)

    await phone.open("/chair-test", "Timed chair test")
    await phone.tap("Start the countdown")
    await holds_locks(phone, 1)
    await phone.tap("Home")
    await holds_locks(phone, 0)


async def test_a_phone_that_refuses_the_lock_still_checks_the_contact(clinic):
    phone = await watched_phone(clinic, ["notifications"])
    sensor = await clinic.sensor(clinic.patient)
    sensor.trial = {"grid": "bipolar"}
    await reach_contact_check(phone)
    await phone.sees("Good contact")
    assert await phone.page.evaluate("grantedLocks") == []
