import asyncio
import gc
import traceback

import pytest

from myoclock.server.logs import JsonFormatter
from myoclock.server.system import System
from myoclock.settings import standalone_settings

PRIVATE = "a patient's figure"


def as_json(caplog):
    return "".join(map(JsonFormatter().format, caplog.records))


async def test_an_error_that_nobody_awaited_is_logged_without_its_text(caplog):
    asyncio.Future().set_exception(KeyError(PRIVATE))
    gc.collect()
    assert "KeyError" in as_json(caplog)
    assert "figure" not in as_json(caplog)


async def test_a_part_that_fails_stops_the_server_without_the_errors_text(tmp_path, caplog):
    async def fail():
        raise KeyError(PRIVATE)

    async def serve():
        async with System(standalone_settings(data=tmp_path, port=0, mqtt_port=0)) as system:
            await system.keep_running(fail())
            await system.broken()

    with pytest.raises(RuntimeError, match="KeyError") as raised:
        await serve()
    assert "figure" not in "".join(traceback.format_exception(raised.value)) + as_json(caplog)
