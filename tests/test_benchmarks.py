from importlib import import_module

import pytest

from benchmarks.__main__ import BENCHMARKS


@pytest.mark.parametrize("name", BENCHMARKS)
def test_every_benchmark_of_make_bench_is_there(name):
    assert callable(import_module(f"benchmarks.{name}").run)
