"""`reelpick bench touch`: the paper's touch-based localization, with a simulated finger and box."""

from dataclasses import dataclass
from statistics import fmean, stdev

import numpy as np

from reelpick.engine import Lookahead
from reelpick.experiments.policies import POLICIES, run_jobs
from reelpick.experiments.report import Report
from reelpick.experiments.touch.environment import (
    HURRIED_TOUCHES,
    Environment,
    Score,
    Touches,
    best_push,
    make_environment,
    play,
    score,
)
from reelpick.experiments.touch.picture import draw_run
from reelpick.progress import Progress, silent

# A touch has dozens of outcomes, which makes each rollout dear.
_POLICIES = POLICIES | {"Lookahead": lambda problem, seed: Lookahead(problem, width=6)}


@dataclass(frozen=True)
class Plan:
    environments: int = 10
    truths: int = 100
    poses: int = 2000
    pushes: int = 50
    moves: int = 150
    contact_bins: tuple[float, ...] = (0.015, 0.04)
    workers: int | None = None


@dataclass(frozen=True)
class Trial:
    environment: Environment
    scores: dict[str, Score]
    hec_runs: dict[int, Touches]
    """By true pose."""


def measure(plan: Plan, progress: Progress = silent) -> dict[float, list[Trial]]:
    """By contact bin. Each is tried on the same poses, pushes and moves."""
    jobs = [(plan, seed, width) for seed in range(plan.environments) for width in plan.contact_bins]
    trials = run_jobs(_run_trial, jobs, plan.workers, "Touching and pushing", progress)
    return {width: trials[place :: len(plan.contact_bins)] for place, width in enumerate(plan.contact_bins)}


def _run_trial(job: tuple[Plan, int, float]) -> Trial:
    plan, seed, contact_bin = job
    environment = make_environment(seed, plan.poses, plan.pushes, plan.moves, contact_bin)
    truths = np.random.default_rng([seed, 1]).permutation(plan.poses)[: plan.truths]
    runs = {name: play(make(environment.problem, seed), truths) for name, make in _POLICIES.items()}
    scores = {name: score(environment, truths, played) for name, played in runs.items()}
    return Trial(environment, scores, dict(zip(truths.tolist(), runs["HEC"], strict=True)))


def publish(plan: Plan, by_bin: dict[float, list[Trial]], report: Report) -> None:
    coarsest = by_bin[max(by_bin)]
    facts = [_facts(trial.environment) for trial in coarsest]
    scores = {width: [trial.scores for trial in trials] for width, trials in by_bin.items()}
    report.save({"plan": plan, "environments": facts, "scores": scores})
    report.table(
        f"{plan.environments} environments of {plan.poses:,} poses and {plan.moves} guarded moves",
        ["", "Least", "Most"],
        [[name, min(f[name] for f in facts), max(f[name] for f in facts)] for name in facts[0]],
    )
    for width, trials in by_bin.items():
        report.table(
            f"Contact sensed to {100 * width:g} cm: {plan.truths} true poses each, ± s.d. of environments",
            ["", "Queries", "Pressed", "Gave up", "Missed", f"Pressed after {HURRIED_TOUCHES} touches"],
            [_row(name, [trial.scores[name] for trial in trials]) for name in _POLICIES],
        )
    _draw_usual_run(coarsest[0], report)


def _draw_usual_run(trial: Trial, report: Report) -> None:
    """The first of the median length that ends in a push."""
    environment, runs = trial.environment, trial.hec_runs
    usual = np.median([len(touches) for touches in runs.values()])
    truth = min(runs, key=lambda t: (best_push(environment, runs[t]) is None, abs(len(runs[t]) - usual)))
    draw_run(report, environment, truth, runs[truth])


def _facts(environment: Environment) -> dict[str, int]:
    depths = environment.problem.regions[:, :-1].sum(axis=1)
    return {
        "Pushes": len(environment.pushes),
        "Most pushes that serve one pose": int(depths.max()),
        "k": environment.problem.k,
        "Poses that no push serves": int((depths == 0).sum()),
    }


def _row(name: str, scores: list[Score]) -> list[str]:
    queries = [result.queries for result in scores]
    pressed, gave_up = fmean(result.pressed for result in scores), fmean(result.gave_up for result in scores)
    hurried = fmean(result.pressed_in_a_hurry for result in scores)
    spread = stdev(queries) if len(queries) > 1 else 0
    shares = (pressed, gave_up, 1 - pressed - gave_up, hurried)
    return [name, f"{fmean(queries):.2f} ± {spread:.2f}", *(f"{share:z.1%}" for share in shares)]
