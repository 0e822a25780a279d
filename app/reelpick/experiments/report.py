"""What every benchmark leaves behind: tables on the terminal, JSON and plots in a folder."""

import json
import os
import platform
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Table

from reelpick.errors import ReelpickError

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Report:
    """Make it before the work starts: it fails at once if Matplotlib or the folder is missing."""

    def __init__(self, name: str, out: Path) -> None:
        try:
            import matplotlib  # noqa: F401
        except ImportError:
            raise ReelpickError(
                "benchmarks draw plots: install the `bench` extra, or run `pip install matplotlib`"
            ) from None
        try:
            out.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise ReelpickError(f"cannot write to {out}: {error.strerror}") from None
        self.name = name
        self.out = out
        self._console = Console(markup=False, highlight=False, width=160)

    def table(self, title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        """Prints Markdown, which the docs take as it is."""
        table = Table(*header, box=box.MARKDOWN)
        for row in rows:
            table.add_row(*map(str, row))
        self._console.print(title)
        self._console.print(table)

    def table_of_rows(self, title: str, rows: Sequence[Mapping[str, object]]) -> None:
        """Each row maps the columns' headings to its cells."""
        self.table(title, list(rows[0]), [list(row.values()) for row in rows])

    def save(self, results: Mapping[str, object]) -> None:
        machine = {
            "system": f"{platform.system()} {platform.machine()}",
            "cores": os.cpu_count(),
            "python": platform.python_version(),
            "numpy": np.__version__,
        }
        text = json.dumps({"machine": machine, **results}, indent=1, default=lambda array: array.tolist())
        (self.out / f"{self.name}.json").write_text(text + "\n", encoding="utf-8")

    @contextmanager
    def figure(self, name: str, size: tuple[float, float] = (7, 4)) -> Iterator["Figure"]:
        from matplotlib.figure import Figure

        figure = Figure(figsize=size, layout="constrained")
        yield figure
        figure.savefig(self.out / f"{self.name}-{name}.png", dpi=120)
