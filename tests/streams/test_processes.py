import asyncio
import os
from contextlib import closing
from functools import partial
from itertools import count

import pytest

from streams.processes import Helper, helper_pool, when_idle


def numbering():
    numbers = count()

    def answer(question):
        if question == "die":
            os._exit(1)
        return next(numbers), question

    return answer


async def test_a_helper_keeps_its_state_and_takes_more_than_its_socket_holds():
    long = os.urandom(9 * 2**20)
    with closing(Helper(numbering)) as helper:
        assert [await helper.ask(each) for each in ("a", long, "b")] == [
            (0, "a"),
            (1, long),
            (2, "b"),
        ]


async def test_a_helper_that_dies_under_a_question_raises():
    with closing(Helper(numbering)) as helper, pytest.raises((EOFError, OSError)):
        await helper.ask("die")


@pytest.mark.skipif(not hasattr(os, "SCHED_IDLE"), reason="Only Linux has an idle class.")
async def test_work_done_when_idle_leaves_the_next_at_its_usual_priority():
    policy = partial(os.sched_getscheduler, 0)
    with helper_pool(1) as pool:
        idle, usual = pool.submit(when_idle, policy), pool.submit(policy)
        assert await asyncio.wrap_future(idle) == os.SCHED_IDLE
        assert await asyncio.wrap_future(usual) == policy()
