"""The policies that the engine's benchmarks compare, and how those benchmarks use every core."""

import multiprocessing
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from typing import TypeVar

from threadpoolctl import threadpool_limits

from reelpick.engine import EC2, EC2HEC, GBS, GBSHEC, HEC, DiRECt, Lookahead, Policy, Problem, Random, VoI
from reelpick.progress import Progress

Job = TypeVar("Job")
Result = TypeVar("Result")

POLICIES: dict[str, Callable[[Problem, int], Policy]] = {
    "Lookahead": lambda problem, seed: Lookahead(problem),
    "HEC": lambda problem, seed: HEC(problem),
    "DiRECt": lambda problem, seed: DiRECt(problem),
    "EC2-HEC": EC2HEC,
    "GBS-HEC": lambda problem, seed: GBSHEC(problem),
    "VoI": lambda problem, seed: VoI(problem),
    "EC2": EC2,
    "GBS": lambda problem, seed: GBS(problem),
    "Random": Random,
}
COLOURS = dict(zip(POLICIES, ["C4", "C3", "C1", "C0", "C2", "C5", "C9", "C8", "C7"], strict=True))


def run_jobs(
    work: Callable[[Job], Result], jobs: Sequence[Job], workers: int | None, stage: str, progress: Progress
) -> list[Result]:
    """The results in the order of the jobs, from `workers` processes (one per core) of one thread each."""
    progress(stage, 0)
    workers = min(workers or os.cpu_count() or 1, len(jobs))
    if workers == 1:
        results = []
        for job in jobs:
            results.append(_on_one_thread(work, job))
            progress(stage, len(results) / len(jobs))
        return results
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))
    try:
        futures = [pool.submit(_on_one_thread, work, job) for job in jobs]
        for done, future in enumerate(as_completed(futures), 1):
            future.result()
            progress(stage, done / len(jobs))
        return [future.result() for future in futures]
    finally:
        pool.shutdown(cancel_futures=True)


def _on_one_thread(work: Callable[[Job], Result], job: Job) -> Result:
    with threadpool_limits(1):
        return work(job)
