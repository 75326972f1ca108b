"""Private room on disk for files on their way in or out."""

import asyncio
import shutil
import tempfile
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

SLOW_JOBS = 2


class Scratch:
    """Temporary folders inside the data folder, where health data belongs.

    Attributes:
        turn: held during slow work on samples, so that it leaves cores and readers to the rest.
    """

    def __init__(self, data: Path) -> None:
        self._root = data / "transfers"
        self.turn = asyncio.Semaphore(SLOW_JOBS)
        shutil.rmtree(self._root, ignore_errors=True)  # What a killed server left behind.

    @asynccontextmanager
    async def folder(self) -> AsyncIterator[Path]:
        self._root.mkdir(mode=0o700, exist_ok=True)
        folder = Path(tempfile.mkdtemp(dir=self._root))
        try:
            yield folder
        finally:
            await asyncio.to_thread(shutil.rmtree, folder, ignore_errors=True)
