"""The gateway's own cost: broker, gateway and log in one process, real-time probes in another.

Each figure is the share of one core that the serving process takes. Nothing is scored here.
"""

import asyncio
import multiprocessing
import shutil
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from gateway.endpoint import Endpoint
from gateway.probe import Probe
from scoring.recording import Recording
from tests.support.gateway_rig import Rig, noise
from tests.support.mosquitto import Mosquitto

SECONDS = 20
FRAME_S = 0.125


def _stream(endpoints: list[Endpoint], recording: Recording) -> None:
    async def send(endpoint: Endpoint, delay_s: float) -> None:
        async with Probe(endpoint) as probe:
            await asyncio.sleep(delay_s)
            await probe.send(recording, "sustained", realtime=True)

    async def send_all() -> None:
        delays_s = np.linspace(0, 8 * FRAME_S, len(endpoints), endpoint=False)
        await asyncio.gather(*map(send, endpoints, delays_s))

    asyncio.run(send_all())


async def _core_share(folder: Path, grids: int, mosquitto: Mosquitto | None = None) -> float:
    async with Rig(folder, mosquitto) as rig:
        endpoints = [rig.endpoint(await rig.device()) for _ in range(grids)]
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as probes:
            began_s = time.process_time()
            await asyncio.wrap_future(probes.submit(_stream, endpoints, noise(SECONDS, 32)))
            return (time.process_time() - began_s) / SECONDS


def run() -> dict[str, float]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        figures = {"gateway_cores_30_embedded": asyncio.run(_core_share(folder / "embedded", 30))}
        if executable := shutil.which("mosquitto") or shutil.which("/usr/sbin/mosquitto"):
            with Mosquitto(executable, folder / "broker") as mosquitto:
                share = asyncio.run(_core_share(folder / "external", 100, mosquitto))
            figures["gateway_cores_100_mosquitto"] = share
    return figures


if __name__ == "__main__":
    for figure, value in run().items():
        print(f"{figure}: {value:.2f}")
