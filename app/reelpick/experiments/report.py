"""What every benchmark leaves behind: estimates, in tables on the terminal and as JSON and plots."""

import json
import os
import platform
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike
from rich import box
from rich.console import Console
from rich.table import Table

from reelpick.errors import ReelpickError

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Estimate:
    mean: float
    error: float  # one standard error

    @classmethod
    def of(cls, values: ArrayLike) -> Self:
        sample = np.ravel(values)
        return cls(float(sample.mean()), float(sample.std() / np.sqrt(max(len(sample) - 1, 1))))

    @classmethod
    def of_halves(cls, by_topic: ArrayLike) -> tuple[Self, Self]:
        """For the topics that Reelpick was tuned on, and for those held out. The two kinds alternate."""
        values = np.asarray(by_topic)
        return cls.of(values[::2]), cls.of(values[1::2])

    @classmethod
    def of_ratio(cls, numerators: ArrayLike, denominators: ArrayLike) -> Self:
        """The ratio of the sums, with its error by the delta method over the paired values."""
        tops, bottoms = np.asarray(numerators), np.asarray(denominators)
        scale = bottoms.mean() or 1.0
        ratio = float(tops.mean() / scale)
        return cls(ratio, cls.of((tops - ratio * bottoms) / scale).error)

    @property
    def percent(self) -> str:
        return f"{100 * self.mean:.1f}% ± {100 * self.error:.1f}"

    def rounded(self, digits: int = 1) -> str:
        return f"{self.mean:.{digits}f} ± {self.error:.{digits}f}"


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
        self.console = Console(markup=False, highlight=False, width=160)

    def table(self, title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        """Prints Markdown, which the docs take as it is."""
        table = Table(*header, box=box.MARKDOWN)
        for row in rows:
            table.add_row(*map(str, row))
        self.console.print(title)
        self.console.print(table)

    def table_of_rows(self, title: str, rows: Sequence[Mapping[str, object]]) -> None:
        """Each row maps the columns' headings to its cells."""
        self.table(title, list(rows[0]), [list(row.values()) for row in rows])

    def table_of_columns(self, title: str, columns: Mapping[str, Mapping[str, object]]) -> None:
        """Each column, under its heading, maps the rows' names to its cells."""
        names = next(iter(columns.values()))
        rows = [[name, *(column[name] for column in columns.values())] for name in names]
        self.table(title, ["", *columns], rows)

    def save(self, results: Mapping[str, object]) -> None:
        machine = {
            "system": f"{platform.system()} {platform.machine()}",
            "cores": os.cpu_count(),
            "python": platform.python_version(),
            "numpy": np.__version__,
        }
        text = json.dumps({"machine": machine, **results}, indent=1, default=_as_plain_data)
        (self.out / f"{self.name}.json").write_text(text + "\n", encoding="utf-8")

    @contextmanager
    def figure(self, name: str, size: tuple[float, float] = (7, 4)) -> Iterator["Figure"]:
        from matplotlib.figure import Figure

        figure = Figure(figsize=size, layout="constrained")
        yield figure
        figure.savefig(self.out / f"{self.name}-{name}.png", dpi=120)


def _as_plain_data(value: Any) -> object:
    """Results may hold NumPy's types and dataclasses."""
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else asdict(value)
