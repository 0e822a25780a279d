"""`reelpick bench paper`: the paper's comparison-based search on MovieLens 100k."""

from dataclasses import dataclass
from itertools import product

from reelpick.catalogue.movies import Dataset
from reelpick.engine.arrays import Floats
from reelpick.experiments.paper import plots, tables
from reelpick.experiments.paper.measures import Timing, Trial, ratios_to_optimum, run_trial, time_hec
from reelpick.experiments.paper.recipe import Setting, embed, movie_problem
from reelpick.experiments.policies import run_jobs
from reelpick.experiments.report import Report
from reelpick.progress import Progress, silent


@dataclass(frozen=True)
class Plan:
    seeds: int = 5
    pairs: int = 300
    scaled: bool = False
    region_counts: tuple[int, ...] = (2, 4, 6, 8, 10, 12)
    """Run at k = 3. The last is also run at each of `cardinalities`."""
    cardinalities: tuple[int, ...] = (2, 3, 4, 5)
    small_problems: int = 200
    workers: int | None = None

    @property
    def by_regions(self) -> dict[int, Setting]:
        return {count: Setting(count, 2) for count in self.region_counts}

    @property
    def by_k(self) -> dict[int, Setting]:
        return {k: Setting(self.region_counts[-1], k - 1) for k in self.cardinalities}


@dataclass(frozen=True)
class Results:
    plan: Plan
    dataset: str
    points: Floats
    trials: dict[Setting, list[Trial]]
    timings: dict[Setting, Timing]
    ratios: list[dict[str, float]]


def measure(dataset: Dataset, plan: Plan, progress: Progress = silent) -> Results:
    points = embed(dataset, scaled=plan.scaled)
    settings = list(dict.fromkeys([*plan.by_regions.values(), *plan.by_k.values()]))
    problems = {}
    for done, (seed, setting) in enumerate(product(range(plan.seeds), settings)):
        progress("Clustering the movies", done / (plan.seeds * len(settings)))
        problems[setting, seed] = movie_problem(points, setting, plan.pairs, seed)

    jobs = [(problem, seed) for (_, seed), problem in problems.items()]
    played = run_jobs(run_trial, jobs, plan.workers, "Searching for every movie", progress)
    trials = {setting: played[place :: len(settings)] for place, setting in enumerate(settings)}
    ratios = run_jobs(
        ratios_to_optimum, range(plan.small_problems), plan.workers, "Solving small problems", progress
    )
    timed = run_jobs(
        time_hec, [problems[setting, 0] for setting in plan.by_k.values()], 1, "Timing", progress
    )
    return Results(
        plan, dataset.name, points, trials, dict(zip(plan.by_k.values(), timed, strict=True)), ratios
    )


def publish(results: Results, report: Report) -> None:
    plan, trials = results.plan, results.trials
    report.save(
        {
            "dataset": results.dataset,
            "targets": len(results.points),
            "plan": plan,
            "trials": {str(setting): runs for setting, runs in trials.items()},
            "lookahead_saves": {str(s): share for s, share in tables.lookahead_savings(trials).items()},
            "seconds": {str(setting): timing for setting, timing in results.timings.items()},
            "ratios_to_optimum": results.ratios,
        }
    )
    regions = plan.region_counts[-1]
    scope = (
        f"over all {len(results.points):,} targets, {plan.pairs:,} pairs, mean ± s.d. of {plan.seeds} seeds"
    )
    by_regions = {f"{count} regions": trials[setting] for count, setting in plan.by_regions.items()}
    tables.queries(report, f"Expected queries at k = 3, {scope}", by_regions)
    by_k = {f"k = {k}": trials[setting] for k, setting in plan.by_k.items()}
    tables.queries(report, f"Expected queries at {regions} regions, {scope}", by_k)
    tables.beside_the_paper(report, trials)
    tables.order(report, trials)
    tables.running_time(report, results.timings)
    tables.optimum(report, results.ratios)
    plots.queries(
        report, trials, {"Regions, at k = 3": plan.by_regions, f"k, at {regions} regions": plan.by_k}
    )
    plots.regions(report, results.points, regions)
