import re

import pytest

import twin
from tests.support import lsl

pytestmark = pytest.mark.asyncio(loop_scope="session")
pylsl = lsl.pylsl


async def test_rises_from_an_lsl_outlet_are_counted_on_the_phone(pylsl, clinic, tmp_path):
    emg = twin.simulate(70, "sit-to-stand", 1, grid="bipolar").recording
    flags = ("--lsl", "thigh", "--protocol", "sit-to-stand", "--fast")
    await clinic.enrol()
    phone = await clinic.phone_of(clinic.patient)
    channels = [("RF", "microvolts", "EMG")]
    with lsl.amplifier(pylsl, "thigh", emg.read(), emg.rate_hz, channels, then_idle=True):
        async with lsl.lsl_probe(clinic.system, clinic.patient, tmp_path, *flags):
            await phone.sees_heading("Recording now")
            await phone.tap("Open")
            await phone.sees(re.compile("^[2-6]$"))
            await phone.sees("rises")
