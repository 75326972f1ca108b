"""Many twins at once, on all cores."""

import os
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from twin.checks import check_range, check_whole
from twin.randomness import generator
from twin.simulation import Simulation, run
from twin.trial import Trial

Item = TypeVar("Item")
Value = TypeVar("Value")
Progress = Callable[[int, int], None]  # done, total

FEWEST_FOR_WORKERS = 8  # fewer are done sooner than a worker starts


def cohort_trials(
    people: int, ages_years: tuple[float, float] = (20, 90), first_seed: int = 0, **options: Any
) -> list[Trial]:
    """Trials of `people` with consecutive seeds, whose ages cover the range evenly."""
    youngest, oldest = ages_years
    check_whole("people", people, 1)
    check_whole("seed", first_seed)
    check_range("The youngest age", youngest, 18, 100)
    check_range("The oldest age", oldest, youngest, 100)
    rng = generator(first_seed, "ages")
    shares = (rng.permutation(people) + rng.random(people)) / people
    return [
        Trial(youngest + (oldest - youngest) * float(share), seed=first_seed + index, **options)
        for index, share in enumerate(shares)
    ]


def map_cohort(
    measure: Callable[[Simulation], Value],
    trials: Iterable[Trial],
    *,
    workers: int | None = None,
    progress: Progress | None = None,
) -> list[Value]:
    """Simulate each trial and `measure` it, in order. `measure` is a module-level function."""
    return map_parallel(
        partial(_measured, measure), list(trials), workers=workers, progress=progress
    )


def map_parallel(
    work: Callable[[Item], Value],
    items: Sequence[Item],
    *,
    workers: int | None = None,
    progress: Progress | None = None,
) -> list[Value]:
    """`work` on each item, in order, in one process for each core unless `workers` is given."""
    if workers is None:
        workers = _cores() if len(items) >= FEWEST_FOR_WORKERS else 1
    check_whole("workers", workers, 1)
    if min(workers, len(items)) <= 1:
        with threadpool_limits(1):
            return _collect(map(work, items), len(items), progress)
    pool = ProcessPoolExecutor(min(workers, len(items)), get_context("spawn"), _use_one_thread)
    try:
        return _collect(pool.map(work, items), len(items), progress)
    finally:
        pool.shutdown(cancel_futures=True)


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _use_one_thread() -> None:
    threadpool_limits(1)


def _measured(measure: Callable[[Simulation], Value], trial: Trial) -> Value:
    return measure(run(trial))


def _collect(values: Iterable[Value], total: int, progress: Progress | None) -> list[Value]:
    collected = []
    for value in values:
        collected.append(value)
        if progress:
            progress(len(collected), total)
    return collected
