"""`reelpick bench speed`: how long one scan of all tests takes, and how that grows."""

import sys
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from functools import partial

import numpy as np

from reelpick.catalogue.movies import Dataset
from reelpick.engine import HEC, Problem, ReferenceHEC
from reelpick.engine.arrays import Floats
from reelpick.engine.hypergraph import Hypergraph
from reelpick.experiments.paper.recipe import Setting, cluster, compare_with_pairs, embed, movie_problem
from reelpick.experiments.policies import run_jobs
from reelpick.experiments.report import Report
from reelpick.progress import Progress, silent

GROWN_AT_K = (3, 5)
TARGET_PASSES = {3: 5, 5: 12}  # unused here; kept because the first release offered it
GROWTHS = ((1, 1), (3, 1), (10, 1), (1, 3), (1, 10))  # of the hypotheses and of the tests
_ALGORITHM_1_SETS_TIMES_TESTS = 500_000_000
# All work is on this thread, so its own clock leaves out other programs. On Windows that clock is too coarse.
_clock = time.perf_counter if sys.platform == "win32" else time.thread_time


@dataclass(frozen=True)
class Plan:
    pairs: int = 2000
    regions: int = 12
    cardinalities: tuple[int, ...] = (2, 3, 4, 5)
    seeds: int = 3
    repeats: int = 50
    skewed_hypotheses: int = 1500
    skewed_tests: int = 1000

    @property
    def slow_repeats(self) -> int:
        """For the larger and the skewed problems."""
        return max(1, self.repeats // 5)


@dataclass(frozen=True)
class Scan:
    """Seconds, each the best of the repeats."""

    k: int
    subregions: int
    terms: int
    setup: float
    table_pass: float
    scan: float
    uneven_scan: float
    """With a prior that differs from movie to movie."""

    @property
    def passes(self) -> float:
        return max(self.scan, self.uneven_scan) / self.table_pass


@dataclass(frozen=True)
class Baseline:
    shared_sets: int
    timed_tests: int
    scan: float
    difference: float
    """The largest relative difference between its gains and HEC's."""


@dataclass(frozen=True)
class Size:
    hypotheses: int
    tests: int
    setup: float
    scan: float
    peak_bytes: int


@dataclass(frozen=True)
class Skew:
    """Seconds, each the best of the repeats."""

    prior: str
    next_test: float
    gains: float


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
    results.skews.extend(*run_jobs(time_skews, [plan], 1, "Skewed priors", progress))
    return results


def _measure_grown(points: Floats, setting: Setting, plan: Plan, growth: tuple[int, int]) -> Size:
    """More hypotheses are copies of the movies, moved a little, that keep their movie's regions."""
    copies, more_tests = growth
    regions = np.tile(cluster(points, setting, seed=0)[1], (copies, 1))
    moved = np.tile(points, (copies, 1))
    moved[len(points) :] *= np.random.default_rng(0).normal(1, 0.1, moved[len(points) :].shape)
    outcomes = compare_with_pairs(moved, plan.pairs * more_tests, seed=0)
    problem = Problem(np.ones(len(moved)), regions, outcomes)

    (scan,) = _best_times([HEC(problem).gains], plan.slow_repeats)
    tracemalloc.start()
    try:
        HEC(Problem(problem.prior, problem.regions, problem.outcomes)).gains()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    return Size(len(problem.prior), len(problem.costs), _time_setup(problem), scan, peak)


def time_skews(plan: Plan) -> list[Skew]:
    """Random tests and three regions to a hypothesis, under an even prior and then ever more skewed ones."""
    generator, hypotheses = np.random.default_rng(0), plan.skewed_hypotheses
    membership = generator.random((hypotheses, plan.regions)).argsort(axis=1) < 3
    outcomes = generator.integers(2, size=(hypotheses, plan.skewed_tests))
    first = np.arange(hypotheses) == 0
    priors = {
        "Even": np.ones(hypotheses),
        "99.99% on one hypothesis": np.where(first, 0.9999, 1e-4 / (hypotheses - 1)),
        "One hypothesis 1e30 times each other": np.where(first, 1, 1e-30),
        "One region's hypotheses 1e30 times the others": np.where(membership[:, 0], 1, 1e-30),
        "Each hypothesis 1e5 times the next": 1e-5 ** np.arange(hypotheses),
        "1e6 times more for each region shared with one hypothesis": 1e6
        ** (membership @ (1 * membership[0])),
    }
    policies = [HEC(Problem(prior, membership, outcomes)) for prior in priors.values()]
    times = _best_times([task for hec in policies for task in (hec.next_test, hec.gains)], plan.slow_repeats)
    return [Skew(*row) for row in zip(priors, times[::2], times[1::2], strict=True)]


def time_scan(problem: Problem, repeats: int) -> Scan:
    graph = Hypergraph(problem.regions)
    subregions = len(graph.subregion_regions)
    weights = np.random.default_rng(0).lognormal(size=len(problem.prior))
    even, uneven = HEC(problem), HEC(Problem(weights, problem.regions, problem.outcomes))
    table = problem.outcomes.astype(np.float64)
    table_pass, scan, uneven_scan = _best_times(
        [lambda: problem.prior @ table, even.gains, uneven.gains], repeats
    )
    terms = len(graph.expansion(np.arange(subregions)).terms)
    return Scan(problem.k, subregions, terms, _time_setup(problem), table_pass, scan, uneven_scan)


def time_algorithm_1(problem: Problem) -> Baseline:
    """Its time is linear in the tests, so where a full scan would take minutes, part of one is scaled up."""
    shared_sets = sum(map(len, ReferenceHEC(problem).shared_sets))
    tests = min(len(problem.costs), max(1, _ALGORITHM_1_SETS_TIMES_TESTS // shared_sets))
    reference = ReferenceHEC(Problem(problem.prior, problem.regions, problem.outcomes[:, :tests]))
    start = _clock()
    gains = reference.gains()
    seconds = (_clock() - start) * len(problem.costs) / tests
    fast = HEC(problem).gains()[:tests]
    difference = np.abs(gains[fast > 0] / fast[fast > 0] - 1).max(initial=0)
    return Baseline(shared_sets, tests, seconds, float(difference))


def _time_setup(problem: Problem) -> float:
    return _best_times([lambda: HEC(problem)], repeats=4)[0]


def _best_times(tasks: list[Callable[[], object]], repeats: int) -> list[float]:
    """The tasks take turns, so that a busy moment hits all alike. A turn is two runs: one warms the cache."""
    best = [np.inf] * len(tasks)
    for _ in range(repeats):
        for place, task in enumerate(tasks):
            for _ in range(2):
                start = _clock()
                task()
                best[place] = min(best[place], _clock() - start)
    return best


def publish(results: Results, report: Report) -> None:
    plan = results.plan
    report.save(
        asdict(results) | {"passes": {k: [s.passes for s in scans] for k, scans in results.scans.items()}}
    )
    columns = {f"k = {k}": _column(k, scans, results.baselines[k]) for k, scans in results.scans.items()}
    title = f"One scan of {plan.pairs:,} pairs, {plan.regions} regions, one thread, over {plan.seeds} seeds"
    report.table_of_columns(title, columns)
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


def _column(k: int, scans: list[Scan], baseline: Baseline) -> dict[str, str]:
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
        scan, growth, memory = figure.subplots(1, 3)
        ks = list(results.scans)
        scan.plot(ks, [1e3 * results.baselines[k].scan for k in ks], "o-", color="C7", label="Algorithm 1")
        scan.plot(ks, [1e3 * results.scans[k][0].scan for k in ks], "o-", color="C3", label="HEC")
        scan.plot(ks, [1e3 * results.scans[k][0].table_pass for k in ks], "k:", label="One pass")
        scan.set(xlabel="k", xticks=ks, ylabel="Scan, ms", yscale="log")
        for place, (k, sizes) in enumerate(results.sizes.items()):
            for axis, (name, style) in enumerate((("hypotheses", "o-"), ("tests", "s--"))):
                grown = {g[axis]: size for g, size in zip(GROWTHS, sizes, strict=True) if g[1 - axis] == 1}
                look = {"color": f"C{place}", "label": f"k = {k}, more {name}"}
                growth.plot(list(grown), [1e3 * size.scan for size in grown.values()], style, **look)
                memory.plot(list(grown), [size.peak_bytes / 1e6 for size in grown.values()], style, **look)
        growth.set(xlabel="Times the size", xticks=[1, 3, 10], ylabel="Scan, ms", ylim=(0, None))
        memory.set(xlabel="Times the size", xticks=[1, 3, 10], ylabel="Peak memory, MB", ylim=(0, None))
        scan.legend(frameon=False)
        growth.legend(frameon=False, fontsize=8)
