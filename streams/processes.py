"""Helper processes, which take computing off the interpreter that carries the streams."""

import asyncio
import multiprocessing
import os
import pickle
import signal
import socket
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from typing import Generic, TypeVar

import numpy  # noqa: F401  # a helper can limit its threads only once it is loaded
from threadpoolctl import threadpool_limits

Question = TypeVar("Question")
Answer = TypeVar("Answer")

_SPAWN = multiprocessing.get_context("spawn")
_LENGTH_BYTES = 8
_SOCKET_BYTES = 2**20  # so that a usual question is written in one go


def helper_pool(processes: int, niceness: int = 0) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(processes, _SPAWN, _become_helper, (niceness,))


def when_idle(work: Callable[[], Answer]) -> Answer:
    """In a helper: do `work` only while a core has nothing else to do, where Linux offers that."""
    return _idle_thread().submit(work).result()


@cache
def _idle_thread() -> ThreadPoolExecutor:
    """A thread of its own, since one that has stepped back so far may not come forward again."""

    def step_back() -> None:
        with suppress(AttributeError, OSError):
            os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))

    return ThreadPoolExecutor(1, initializer=step_back)


class Helper(Generic[Question, Answer]):
    """One process, which calls `prepare` for the function that answers, and keeps its state.

    The event loop talks to it directly. A pool would pass each question and answer through two
    threads, which must each wait for the interpreter.
    """

    def __init__(self, prepare: Callable[[], Callable[[Question], Answer]]) -> None:
        self._socket, theirs = socket.socketpair()
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SOCKET_BYTES)
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None
        self._process = _SPAWN.Process(target=_serve, args=(theirs, prepare), daemon=True)
        with theirs:
            self._process.start()

    async def ask(self, question: Question) -> Answer:
        """One question at a time. Raises `OSError` or `EOFError` if the process has ended."""
        self._streams = self._streams or await asyncio.open_unix_connection(sock=self._socket)
        reader, writer = self._streams
        writer.write(pickle.dumps(question, pickle.HIGHEST_PROTOCOL))
        length = int.from_bytes(await reader.readexactly(_LENGTH_BYTES))
        answer: Answer = pickle.loads(await reader.readexactly(length))
        return answer

    def close(self) -> None:
        self._process.kill()
        if self._streams:
            self._streams[1].transport.abort()
        else:
            self._socket.close()


def _serve(server: socket.socket, prepare: Callable[[], Callable[[Question], Answer]]) -> None:
    _become_helper(niceness=0)
    answer, questions = prepare(), server.makefile("rb")
    with suppress(EOFError, ConnectionError, pickle.UnpicklingError):  # The server has ended.
        while True:
            data = pickle.dumps(answer(pickle.load(questions)), pickle.HIGHEST_PROTOCOL)
            server.sendall(len(data).to_bytes(_LENGTH_BYTES) + data)


def _become_helper(niceness: int) -> None:
    """Leave Ctrl-C to the server, and end when the server does, however it ends."""

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
    threadpool_limits(1)
    os.nice(niceness)
