import pytest

from tests.support.browser_audits import AXE, accessibility_violations, layout_faults
from tests.support.browser_tours import TOURS

pytestmark = pytest.mark.asyncio(loop_scope="session")


@pytest.fixture(autouse=True)
def _axe_is_installed(missing):
    if not AXE.is_file():
        missing("axe-core (npm ci)")


@pytest.mark.parametrize("tour", TOURS)
async def test_every_screen_is_accessible_and_fits_a_small_phone(tour, clinic, tmp_path):
    faults = []
    async for device, name in tour(clinic, tmp_path):
        found = await accessibility_violations(device) + await layout_faults(device)
        faults += [f"{name}, {fault}" for fault in found]
    assert not faults, "\n".join(faults)


async def test_the_checks_notice_a_nameless_button_and_a_line_too_wide(clinic):
    phone = await clinic.device()
    await phone.open("/sign-in", "Clinician sign-in")
    await phone.page.evaluate("""() => {
        document.querySelector("button").replaceChildren();
        document.querySelector("label").style.width = "12rem";
    }""")
    assert any("button-name" in one for one in await accessibility_violations(phone))
    assert {fault.split(":")[0] for fault in await layout_faults(phone)} == {"2x text"}
