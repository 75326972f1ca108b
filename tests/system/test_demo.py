import asyncio
import json
import re
import signal
import subprocess
import sys

import aiohttp
import pytest

from tests.support.api import Client
from tests.support.waiting import eventually

DEMO = [sys.executable, "-m", "myoclock", "demo"]


def test_a_real_recording_goes_from_probe_to_phone_as_analyze_scores_it(recordings, cli):
    path = recordings / "biceps-fatigue.csv"
    command = [*DEMO, "--once", "--replay", path, "--protocol", "cyclic"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    result = json.loads(done.stdout)
    assert len(result["contractions"]) == 30
    assert result["scores"]["fatigue"]["mdf_change_pct"] == pytest.approx(-23, abs=2.3)
    assert "mfa" not in result["scores"]
    assert "sit-to-stand" in result["withheld"]["mfa"]
    assert result == json.loads(cli("analyze", path, "--protocol", "cyclic", "--json").out)
    assert done.stderr == ""


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--replay", "absent.csv", "--protocol", "cyclic"], "absent.csv"),
        (["--replay", "absent.csv"], "needs --protocol"),
        (["--protocol", "dancing"], "dancing"),
        (["--rate", "500"], "need --replay"),
    ],
)
def test_a_mistake_exits_2_with_its_cause(cli, flags, cause):
    refused = cli("demo", "--once", *flags)
    assert (refused.code, refused.out) == (2, "")
    assert cause in refused.err


async def test_the_printed_link_opens_a_live_twin_signed_in(tmp_path):
    with (tmp_path / "out").open("w") as out:
        demo = subprocess.Popen([*DEMO, "--port", "0"], stdout=out, stderr=subprocess.STDOUT)

    def links():
        assert demo.poll() is None, (tmp_path / "out").read_text()
        found = dict(re.findall(r"(?m)^(\w+) +(http\S+)\n", (tmp_path / "out").read_text()))
        return len(found) == 3 and found

    try:
        printed = await eventually(links, 120)
        assert set(printed) == {"Patient", "Caregiver", "Clinician"}
        url, jar = printed["Patient"].partition("/#")[0], aiohttp.CookieJar(unsafe=True)
        assert url.startswith("http://127.0.0.1:")
        async with aiohttp.ClientSession(url, cookie_jar=jar) as http:
            patient = Client(http)
            assert (await patient.join(printed["Patient"])).status == 200
            async with patient.listening(patient.id) as stream:
                window = (await stream.until("features"))[-1].data
        assert len(window["quality"]) == 32
        assert window["rms"] > 0
        demo.send_signal(signal.SIGINT)
        assert await asyncio.to_thread(demo.wait) == 0
    finally:
        demo.kill()
        demo.wait()
    assert "Traceback" not in (tmp_path / "out").read_text()
