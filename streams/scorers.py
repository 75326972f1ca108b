"""Where final scores are computed: off the interpreter that carries the live streams."""

import asyncio
import logging
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial

from scoring.mfa import MfaModel
from storage.events.base import Event
from streams.final_score import ScoreJob, Subject, final_events
from streams.processes import helper_pool, when_idle

logger = logging.getLogger(__name__)

COPIED_BYTES = 64 * 2**20  # a longer recording stays on disk, and is scored in a thread
NICENESS = 12  # a score may wait a moment; the live signal may not
# Even a nice process holds its core for milliseconds, at each of a frame's many steps. From this
# many live recordings on, scores get idle time alone; not sooner, as other work can starve them.
CROWD = 32


class Scorers:
    """A pool of `processes`, started at first need. With none, threads do the scoring."""

    def __init__(self, processes: int, models: Sequence[MfaModel] | None) -> None:
        self._processes, self._models = processes, models
        self._pool: ProcessPoolExecutor | None = None

    def warm_up(self) -> ProcessPoolExecutor | None:
        if self._processes and self._pool is None:
            self._pool = helper_pool(self._processes, NICENESS)
            for _ in range(self._processes):
                self._pool.submit(_load_scoring)
        return self._pool

    async def score(self, job: ScoreJob, subject: Subject, live: int = 0) -> list[Event]:
        """`live` is how many recordings are streaming meanwhile."""
        work = partial(final_events, job, subject, self._models)
        if job.assembly.size <= COPIED_BYTES and (pool := self.warm_up()):
            try:
                scoring = pool.submit(when_idle, work) if live >= CROWD else pool.submit(work)
                return await asyncio.wrap_future(scoring)
            except (BrokenProcessPool, OSError) as error:
                logger.error("A scoring process failed (%r); a thread stands in.", error)
                if pool is self._pool:
                    self.close()
        return await asyncio.to_thread(work)

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(wait=False, cancel_futures=True)
            self._pool = None


def _load_scoring() -> None:
    """A process imports this module, and with it the scorer, in order to call this."""
