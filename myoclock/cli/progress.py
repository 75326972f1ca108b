"""Progress bars on stderr for commands that take a while."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress, TaskID


@contextmanager
def progress_bars() -> Iterator[Callable[[str, int, int], None]]:
    """Gives `show(label, done, total)`, which keeps a bar for each label.

    Where stderr is not a terminal, each label gets one line when its work is done.
    """
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    tasks: dict[str, TaskID] = {}
    with Progress(*columns, console=console, disable=not console.is_terminal) as bars:

        def show(label: str, done: int, total: int) -> None:
            if label not in tasks:
                tasks[label] = bars.add_task(label)
            bars.update(tasks[label], completed=done, total=total)
            if done == total and not console.is_terminal:
                console.print(f"{label}: {done}/{total}", markup=False, highlight=False)

        yield show


@contextmanager
def passing_bar() -> Iterator[Callable[[str, float], None]]:
    """Gives `show(label, share)`: a bar on stderr if that is a terminal, gone when work ends."""
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bars:
        task = bars.add_task("", total=1)
        labels = set()

        def show(label: str, share: float) -> None:
            if label not in labels:
                labels.add(label)
                bars.reset(task, description=label)
            bars.update(task, completed=share)

        yield show
