"""Means with their standard errors, and the targets they are held against."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Self

import numpy as np

from reelpick.experiments.report import Report


@dataclass(frozen=True)
class Estimate:
    mean: float
    error: float  # one standard error

    @classmethod
    def of(cls, values: Sequence[float]) -> Self:
        return cls(float(np.mean(values)), float(np.std(values) / np.sqrt(max(len(values) - 1, 1))))

    @property
    def percent(self) -> str:
        return f"{100 * self.mean:.1f}% ± {100 * self.error:.1f}"

    @property
    def number(self) -> str:
        return f"{self.mean:.2f} ± {self.error:.2f}"


def ratio_of(numerators: Sequence[float], denominators: Sequence[float]) -> Estimate:
    """The ratio of the sums, with its error by the delta method over the paired values."""
    scale = float(np.mean(denominators)) or 1.0
    ratio = float(np.mean(numerators)) / scale
    residuals = [(top - ratio * bottom) / scale for top, bottom in zip(numerators, denominators, strict=True)]
    return Estimate(ratio, Estimate.of(residuals).error)


@dataclass(frozen=True)
class Target:
    name: str
    goal: str
    measured: str
    met: bool

    @classmethod
    def at_least(cls, name: str, share: float, measured: Estimate) -> Self:
        return cls(name, f"at least {share:.0%}", measured.percent, measured.mean >= share)

    @classmethod
    def at_most(cls, name: str, number: float, measured: Estimate) -> Self:
        return cls(name, f"at most {number:g}", measured.number, measured.mean <= number)


def report_targets(targets: Sequence[Target], report: Report) -> list[dict[str, object]]:
    """Prints the table and returns its JSON form."""
    rows = [
        (target.name, target.goal, target.measured, "met" if target.met else "not met") for target in targets
    ]
    report.table("Targets", ("measure", "target", "measured", "result"), rows)
    return [asdict(target) for target in targets]
