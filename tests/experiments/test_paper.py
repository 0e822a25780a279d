from pathlib import Path

import numpy as np
import pytest

from reelpick.catalogue.remote import grouplens
from reelpick.catalogue.sources import read_source
from reelpick.engine import HEC, Lookahead, Optimal, Problem, expected_cost
from reelpick.errors import ReelpickError
from reelpick.experiments import paper
from reelpick.experiments.paper.measures import BOUND, entropy_bound
from reelpick.experiments.paper.recipe import Setting, cluster, compare_with_pairs, embed, movie_problem
from reelpick.experiments.policies import POLICIES, run_jobs
from reelpick.progress import silent
from tests.engine.generated import random_problem
from tests.experiments.tiny_runs import TINY_PAPER, bench, shrink_plan, write_ratings

ML_100K = Path(__file__).parents[3] / "shared" / "data" / "ml-100k"


def test_a_tiny_run_prints_tables_and_writes_json_and_plots(paper_run):
    saved = paper_run.saved
    assert "Searching for every movie" in paper_run.stderr
    assert all(name in paper_run.stdout for name in (*POLICIES, BOUND, "Theorem 3", "Whole search", "Paper"))
    assert saved["targets"] == 30
    assert list(saved["trials"]) == ["2 regions, k = 3", "5 regions, k = 3", "5 regions, k = 2"]
    assert [trial["queries"]["HEC"] for trial in saved["trials"]["2 regions, k = 3"]] == [0, 0]
    assert [trial["k"] for trial in saved["trials"]["5 regions, k = 2"]] == [2, 2]
    for trial in saved["trials"]["5 regions, k = 3"]:
        queries = trial["queries"]
        assert 0 < queries[BOUND] <= queries["Lookahead"] <= queries["HEC"] + 1e-12
    assert all(ratio >= 1 - 1e-12 for problem in saved["ratios_to_optimum"] for ratio in problem.values())
    assert paper_run.drew("queries")
    assert paper_run.drew("regions")


def test_without_a_folder_it_fetches_movielens_100k(tmp_path, monkeypatch):
    fetched = []

    def fetch(name, *_, **__):
        fetched.append(name)
        return write_ratings(tmp_path / "data")

    monkeypatch.setattr(grouplens, "fetch_edition", fetch)
    shrink_plan(monkeypatch, paper, **TINY_PAPER)
    run = bench("paper", tmp_path, "--pairs", 12, "--workers", 1, "--seeds", 1, "--scaled")
    assert run.saved["plan"]["scaled"]
    assert fetched == ["ml-100k"]


def test_the_embedding_is_the_leading_singular_vectors(tmp_path):
    dataset = read_source(write_ratings(tmp_path)).dataset
    _, strengths, vectors = np.linalg.svd(dataset.stars.toarray().astype(float))
    assert np.allclose(np.abs(embed(dataset)), np.abs(vectors[:10].T))
    assert np.allclose(embed(dataset, scaled=True), embed(dataset) * strengths[:10])


def test_too_little_data_is_named(tmp_path):
    with pytest.raises(ReelpickError, match="too few different raters or movies"):
        embed(read_source(write_ratings(tmp_path, raters=8)).dataset)
    with pytest.raises(ReelpickError, match="too few different movies for 4 regions"):
        cluster(np.eye(3), Setting(4, 1), seed=0)


def test_a_movie_lies_in_the_regions_of_its_nearest_centroids():
    points = np.random.default_rng(0).normal(size=(60, 3))
    centroids, regions = cluster(points, Setting(6, 2), seed=0)
    for point, membership in zip(points, regions, strict=True):
        assert set(np.flatnonzero(membership)) == set(np.linalg.norm(centroids - point, axis=1).argsort()[:2])


def test_a_pair_of_points_on_a_line_cuts_it_once():
    outcomes = compare_with_pairs(np.arange(20.0)[:, None] ** 2, pairs=30, seed=0)
    assert (np.diff(outcomes, axis=0).sum(axis=0) == 1).all()


def test_the_entropy_bound_is_tight_for_bisection_and_never_above_the_optimum():
    assert entropy_bound(Problem(np.ones(8), np.eye(8), np.arange(8)[:, None] >> np.arange(3) & 1)) == 3
    for seed in range(40):
        problem = random_problem(seed, labels=2, tests=2 + seed % 5, uncovered=seed % 2)
        assert entropy_bound(problem) <= expected_cost(Optimal(problem)) + 1e-12


def test_jobs_in_other_processes_come_back_in_order():
    assert run_jobs(abs, [-3, 2, -1], 2, "stage", silent) == [3, 2, 1]


@pytest.mark.skipif(not ML_100K.exists(), reason="the benchmark data is absent")
def test_on_movielens_100k_hec_beats_the_papers_baselines():
    problem = movie_problem(
        embed(read_source(ML_100K, merge_twins=False).dataset), Setting(8, 2), 300, seed=0
    )
    assert (len(problem.prior), problem.k) == (1682, 3)
    hec = expected_cost(HEC(problem))
    assert all(hec < expected_cost(POLICIES[name](problem, 0)) for name in ("EC2-HEC", "GBS-HEC", "VoI"))
    assert expected_cost(Lookahead(problem, width=4)) < hec
