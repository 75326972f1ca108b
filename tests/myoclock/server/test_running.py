import asyncio
import logging
import signal

from myoclock.server import running
from myoclock.server.system import System
from myoclock.settings import standalone_settings
from storage.lock import exclusive


def test_sigterm_ends_a_start_up_that_is_waiting(tmp_path, monkeypatch, caplog):
    async def wait_for_a_broker(system, ledger):
        signal.raise_signal(signal.SIGTERM)
        await asyncio.wait_for(asyncio.Future(), 60)

    monkeypatch.setattr(System, "_serve_probes", wait_for_a_broker)
    with caplog.at_level(logging.INFO, running.__name__):
        asyncio.run(running._run(standalone_settings(data=tmp_path), None))
    assert [one.message for one in caplog.records if one.name == running.__name__] == ["Stopped."]
    with exclusive(tmp_path):
        pass
