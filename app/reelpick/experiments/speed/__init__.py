"""`reelpick bench speed`: how long one scan of all tests takes, and how that grows."""

from dataclasses import asdict, dataclass, field
from functools import partial

import numpy as np

from reelpick.catalogue.movies import Dataset
from reelpick.engine import Problem
from reelpick.engine.arrays import Floats
from reelpick.experiments.paper.recipe import Setting, cluster, compare_with_pairs, embed, movie_problem
from reelpick.experiments.policies import run_jobs
from reelpick.experiments.report import Report
from reelpick.experiments.speed.measures import (
    Baseline,
    Scan,
    Size,
    Skew,
    measure_size,
    time_algorithm_1,
    time_scan,
    time_skews,
)
from reelpick.progress import Progress, silent

GROWN_AT_K = (3, 5)
GROWTHS = ((1, 1), (3, 1), (10, 1), (1, 3), (1, 10))  # of the hypotheses and of the tests


@dataclass(frozen=True)
class Plan:
    pairs: int = 2000
    regions: int = 12
    cardinalities: tuple[int, ...] = (2, 3, 4, 5)
    seeds: int = 3
    repeats: int = 50
    skewed_hypotheses: int = 1500
    skewed_tests: int = 1000


@dataclass(frozen=True)
class Results:
    """By k. Algorithm 1 and the larger sizes are run on the first seed."""

    plan: Plan
    scans: dict[int, list[Scan]]
    baselines: dict[int, Baseline]
    sizes: dict[int, list[Size]]
    skews: list[Skew] = field(default_factory=list)


def measure(dataset: Dataset, plan: Plan, progress: Progress = silent) -> Results:
    points = embed(dataset)
    results = Results(plan, {}, {}, {})
    for k in plan.cardinalities:
        setting = Setting(plan.regions, k - 1)
        problems = [movie_problem(points, setting, plan.pairs, seed) for seed in range(plan.seeds)]
        scan = partial(time_scan, repeats=plan.repeats)
        results.scans[k] = run_jobs(scan, problems, 1, f"Scanning at k = {k}", progress)
        (results.baselines[k],) = run_jobs(
            time_algorithm_1, problems[:1], 1, f"Algorithm 1 at k = {k}", progress
        )
        if k in GROWN_AT_K:
            grown = partial(_measure_grown, points, setting, plan)
            results.sizes[k] = run_jobs(grown, GROWTHS, 1, f"Larger problems at k = {k}", progress)
    skewed = partial(time_skews, plan.skewed_hypotheses, plan.regions, plan.skewed_tests)
    results.skews.extend(*run_jobs(skewed, [max(1, plan.repeats // 5)], 1, "Skewed priors", progress))
    return results


def _measure_grown(points: Floats, setting: Setting, plan: Plan, growth: tuple[int, int]) -> Size:
    """More hypotheses are copies of the movies, moved a little, that keep their movie's regions."""
    copies, more_tests = growth
    regions = np.tile(cluster(points, setting, seed=0)[1], (copies, 1))
    moved = np.tile(points, (copies, 1))
    moved[len(points) :] *= np.random.default_rng(0).normal(1, 0.1, moved[len(points) :].shape)
    outcomes = compare_with_pairs(moved, plan.pairs * more_tests, seed=0)
    return measure_size(Problem(np.ones(len(moved)), regions, outcomes), max(1, plan.repeats // 5))


def publish(results: Results, report: Report) -> None:
    plan = results.plan
    report.save(
        asdict(results) | {"passes": {k: [s.passes for s in scans] for k, scans in results.scans.items()}}
    )
    columns = {f"k = {k}": _column(scans, results.baselines[k]) for k, scans in results.scans.items()}
    report.table(
        f"One scan of {plan.pairs:,} pairs, {plan.regions} regions, one thread, over {plan.seeds} seeds",
        ["", *columns],
        [[name, *(column[name] for column in columns.values())] for name in next(iter(columns.values()))],
    )
    report.table(
        "Growth",
        ["k", "Hypotheses", "Tests", "Set-up", "Scan", "Peak memory"],
        [[k, *_growth_row(size, sizes[0])] for k, sizes in results.sizes.items() for size in sizes],
    )
    report.table(
        f"Skewed priors: {plan.skewed_hypotheses:,} hypotheses, each in 3 of {plan.regions} regions, "
        f"{plan.skewed_tests:,} random tests",
        ["Prior", "next_test", "gains"],
        [_skew_row(skew, results.skews[0]) for skew in results.skews],
    )
    _plot(results, report)


def _column(scans: list[Scan], baseline: Baseline) -> dict[str, str]:
    def span(values: list[float], form: str) -> str:
        return " to ".join(dict.fromkeys([format(min(values), form), format(max(values), form)]))

    return {
        "Subregions": span([scan.subregions for scan in scans], ","),
        "Terms": span([scan.terms for scan in scans], ","),
        "Set-up, ms": span([1e3 * scan.setup for scan in scans], ".0f"),
        "One pass, ms": span([1e3 * scan.table_pass for scan in scans], ".2f"),
        "Scan, ms": span([1e3 * scan.scan for scan in scans], ".1f"),
        "Scan with an uneven prior, ms": span([1e3 * scan.uneven_scan for scan in scans], ".1f"),
        "The slower scan, in passes": span([scan.passes for scan in scans], ".1f"),
        "Algorithm 1: sets": f"{baseline.shared_sets:,}",
        "Algorithm 1: pairs timed": f"{baseline.timed_tests:,}",
        "Algorithm 1: full scan, ms": f"{1e3 * baseline.scan:,.0f}",
        "Algorithm 1 over HEC": f"{baseline.scan / scans[0].scan:,.0f}×",
        "Gains differ by at most": f"{baseline.difference:.0e}",
    }


def _growth_row(size: Size, base: Size) -> list[str]:
    return [
        f"{size.hypotheses:,}",
        f"{size.tests:,}",
        f"{size.setup * 1e3:,.0f} ms ({size.setup / base.setup:.1f}×)",
        f"{size.scan * 1e3:,.1f} ms ({size.scan / base.scan:.1f}×)",
        f"{size.peak_bytes / 1e6:,.0f} MB ({size.peak_bytes / base.peak_bytes:.1f}×)",
    ]


def _skew_row(skew: Skew, even: Skew) -> list[str]:
    return [
        skew.prior,
        f"{skew.next_test * 1e3:,.1f} ms ({skew.next_test / even.next_test:.1f}×)",
        f"{skew.gains * 1e3:,.1f} ms ({skew.gains / even.gains:.1f}×)",
    ]


def _plot(results: Results, report: Report) -> None:
    with report.figure("scan", (10, 3.4)) as figure:
        scan, time, memory = figure.subplots(1, 3)
        ks = list(results.scans)
        scan.plot(ks, [1e3 * results.baselines[k].scan for k in ks], "o-", color="C7", label="Algorithm 1")
        scan.plot(ks, [1e3 * results.scans[k][0].scan for k in ks], "o-", color="C3", label="HEC")
        scan.plot(ks, [1e3 * results.scans[k][0].table_pass for k in ks], "k:", label="One pass")
        scan.set(xlabel="k", xticks=ks, ylabel="Scan, ms", yscale="log")
        for place, (k, sizes) in enumerate(results.sizes.items()):
            for axis, (name, style) in enumerate((("hypotheses", "o-"), ("tests", "s--"))):
                grown = {g[axis]: size for g, size in zip(GROWTHS, sizes, strict=True) if g[1 - axis] == 1}
                look = {"color": f"C{place}", "label": f"k = {k}, more {name}"}
                time.plot(list(grown), [1e3 * size.scan for size in grown.values()], style, **look)
                memory.plot(list(grown), [size.peak_bytes / 1e6 for size in grown.values()], style, **look)
        time.set(xlabel="Times the size", xticks=[1, 3, 10], ylabel="Scan, ms", ylim=(0, None))
        memory.set(xlabel="Times the size", xticks=[1, 3, 10], ylabel="Peak memory, MB", ylim=(0, None))
        scan.legend(frameon=False)
        time.legend(frameon=False, fontsize=8)
