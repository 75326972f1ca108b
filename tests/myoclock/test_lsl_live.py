"""An LSL outlet, through `myoclock probe`, MQTT, the log and the agents, to the API."""

import json

import numpy as np

from scoring.analysis import analyze
from scoring.recording import Recording
from tests.support import lsl
from tests.support.system import new_patient, result_over_http, signed_in, whole_system

pylsl = lsl.pylsl
LOUD = np.arange(6000) % 3000 > 1500
EMG = np.convolve(np.random.default_rng(0).normal(size=6000), np.ones(6), "same") * (1 + 40 * LOUD)


async def events(response):
    async for line in response.content:
        if line.startswith(b"event: "):
            data = await response.content.readline()
            yield line[7:].decode().strip(), json.loads(data.removeprefix(b"data: "))


async def test_an_outlet_reaches_the_live_stream_and_scores_as_it_would_offline(pylsl, tmp_path):
    flags = ("--lsl", "amp", "--protocol", "cyclic", "--seconds", "6", "--fast")
    windows = []
    with lsl.amplifier(pylsl, "amp", EMG[None], 1000, [("Biceps", "microvolts", "EMG")]):
        async with whole_system(tmp_path / "data") as system:
            patient = await new_patient(system)
            async with (
                signed_in(system, patient) as http,
                http.get(f"/api/v1/patients/{patient}/live") as live,
                lsl.lsl_probe(system, patient, tmp_path, *flags) as probe,
            ):
                assert await probe.wait() == 0
                async for name, data in events(live):
                    windows += [data] * (name == "features")
                    if name in ("scored", "refused"):
                        break
                result = await result_over_http(http, patient, data["recording_id"])
    levels = [window["rms"] for window in windows if window["rms"]]
    assert max(levels) > 10 * min(levels)
    assert {window["unit"] for window in windows} == {"uV"}
    offline = analyze(Recording(EMG, 1000, names=("Biceps",), muscles=("biceps",)), "cyclic")
    assert result["channels"] == offline.model_dump(mode="json")["channels"]
    assert len(result["contractions"]) == len(offline.contractions) > 0
