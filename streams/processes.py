"""Helper processes, which take computing off the interpreter that carries the streams."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import ProcessPoolExecutor

import numpy  # noqa: F401  # a helper can limit its threads only once it is loaded
from threadpoolctl import threadpool_limits


def helper_pool(processes: int, niceness: int = 0) -> ProcessPoolExecutor:
    spawn = multiprocessing.get_context("spawn")
    return ProcessPoolExecutor(processes, spawn, _become_helper, (niceness,))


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
