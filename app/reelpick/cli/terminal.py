"""What the commands print. Progress goes to standard error, so that standard output holds only results."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress as bars
from rich.console import Console

from reelpick.progress import Progress


def show(text: str) -> None:
    """Names come from the user's files, and a terminal that lacks a letter must not fail the command."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding))


@contextmanager
def shown_progress() -> Iterator[Progress]:
    """One bar per stage on a terminal; a line per stage and quarter in a log."""
    console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
    if not console.is_terminal:
        yield _progress_lines(console)
        return
    columns = (
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
    )
    with bars.Progress(*columns, console=console) as display:
        tasks: dict[str, bars.TaskID] = {}

        def advance(stage: str, done: float) -> None:
            if stage not in tasks:
                for earlier in tasks.values():
                    display.update(earlier, completed=1)
                tasks[stage] = display.add_task(stage, total=1)
            display.update(tasks[stage], completed=done)

        yield advance


def _progress_lines(console: Console) -> Progress:
    quarters: dict[str, int] = {}

    def advance(stage: str, done: float) -> None:
        quarter = int(done * 4)
        if stage not in quarters:
            console.print(f"{stage} ...")
        elif quarters[stage] < quarter < 4:
            console.print(f"{stage}: {done:.0%}")
        quarters[stage] = quarter

    return advance
