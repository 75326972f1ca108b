"""Runs the benchmarks that are named, or all, prints their figures and keeps them in a file."""

import json
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path

BENCHMARKS = (
    "features",
    "twin",
    "analyze",
    "files",
    "api",
    "alerts",
    "startup",
    "system",
)
FIGURES = Path("build/bench.json")


def main(names: list[str]) -> None:
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"There is no benchmark {min(unknown)!r}. Choose from {', '.join(BENCHMARKS)}.")
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
    figures = json.loads(FIGURES.read_text()) if names and FIGURES.exists() else {}
    FIGURES.parent.mkdir(exist_ok=True)
    for name in names or BENCHMARKS:
        print(f"\n{name}", flush=True)
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
            measured = fresh.submit(import_module(f"benchmarks.{name}").run).result()
        for figure, value in measured.items():
            print(f"  {figure:<44}{value:>12.4g}", flush=True)
        figures |= measured
        FIGURES.write_text(json.dumps(figures, indent=2) + "\n")


if __name__ == "__main__":
    main(sys.argv[1:])
