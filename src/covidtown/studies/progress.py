"""A progress bar on standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn


@contextmanager
def progress_bar(total: int, show: bool | None, done: int = 0) -> Iterator[Callable[[int], None]]:
    """Yields a function that takes the number of finished runs. `show=None`: if someone watches."""
    console = Console(stderr=True)
    if show is None:
        show = console.is_terminal or console.is_jupyter
    if not show:
        yield lambda done: None
        return
    if console.is_jupyter and find_spec("ipywidgets") is None:
        # Rich's live display needs widgets; a notebook without them still obeys a carriage return.
        yield lambda done: print(f"\rRuns {done}/{total}", end="", file=console.file, flush=True)
        print(file=console.file)
        return
    bar = Progress(
        "Runs",
        BarColumn(),
        MofNCompleteColumn(),
        TimeRemainingColumn(elapsed_when_finished=True),
        console=console,
        auto_refresh=False,
        redirect_stdout=False,
    )
    with bar:
        task = bar.add_task("", total=total, completed=done)
        yield lambda done: bar.update(task, completed=done, refresh=True)
