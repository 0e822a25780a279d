import json

import numpy as np
import pytest
from typer.testing import CliRunner

from reelpick.catalogue import BuildOptions
from reelpick.cli import app
from reelpick.experiments import raters
from reelpick.experiments.visitors import people, tables
from reelpick.experiments.visitors.scores import Estimate, Target, ratio_of
from reelpick.progress import silent
from tests.catalogue.ratings import GENRES, dataset_of, four_tastes, labelled
from tests.made_up import made_up_catalogue


@pytest.fixture
def folder(tmp_path):
    stars = four_tastes(movies=60, raters=36)
    ratings = [f"{rater},{movie},{stars[rater, movie]}" for rater, movie in np.argwhere(stars)]
    titles = [f"{movie},Picture {movie} ({1950 + movie}),{GENRES[movie % 4]}" for movie in range(60)]
    (tmp_path / "ratings.csv").write_text("\n".join(["userId,movieId,rating", *ratings, ""]))
    (tmp_path / "movies.csv").write_text("\n".join(["movieId,title,genres", *titles, ""]))
    return tmp_path


def bench(name, folder, *options):
    out = folder / "out"
    result = CliRunner().invoke(app, ["bench", name, "--data", str(folder), "--out", str(out), *options])
    assert result.exit_code == 0, result.exception
    assert "Targets" in result.stdout
    assert list(out.glob(f"{name}-*.png"))
    return json.loads((out / f"{name}.json").read_text())


def test_bench_visitors(folder, monkeypatch):
    monkeypatch.setattr(tables, "GENRE_MOVIES", 10)
    results = bench("visitors", folder, "--visitors", "2")
    assert [len(results[study]) for study in ("noisy", "half_unseen", "independent", "one_genre")] == [
        18,
        9,
        6,
        9,
    ]
    assert set(results["one_genre"][0]["measures"]) == {"pairs", *GENRES}
    for row in results["noisy"]:
        if (row["mode"], row["visitor"]) == ("exact", "never wrong"):
            assert row["measures"]["right region"]["mean"] == 1


def test_bench_raters(folder):
    results = bench("raters", folder, "--folds", "2")
    assert (len(results["rankings"]), len(results["targets"])) == (10, 3)
    assert all(0 < share["mean"] < 1 for share in results["answerable"].values())


def test_raters_are_held_out_and_scored_on_the_same_movies(monkeypatch):
    built_from, build = [], raters.build_catalogue
    monkeypatch.setattr(
        raters, "build_catalogue", lambda d, o: built_from.append(d.stars.shape[0]) or build(d, o)
    )
    dataset = dataset_of(four_tastes(movies=100, raters=12), labelled(100))
    sittings = raters.sittings_of(dataset, BuildOptions(4, min_ratings=1), 3, 0, silent)
    assert built_from == [8, 8, 8]
    product, plain = (
        [s.shelves[raters.OVERALL] for s in sittings[name]] for name in (raters.PRODUCT, raters.PLAIN)
    )
    assert len(product) == 12
    assert product == plain


def test_a_rater_takes_the_higher_rating_and_unrated_counts_as_three():
    catalogue = made_up_catalogue()
    five, two, three, unrated = (movie.id for movie in catalogue.movies[:4])
    answer = raters.rater_answers(catalogue, np.array([5, 2, 3, 0], dtype=np.float32))
    pairs = [(two, five), (unrated, two), (three, unrated)]
    assert [answer(pair).pick for pair in pairs] == [five, unrated, None]


@pytest.mark.parametrize(
    ("noise", "share"),
    [(people.NEVER_WRONG, 1), (people.FLIPPED, 0.9), (people.LOGISTIC, 0.05 + 0.9 * 0.8176)],
)
def test_noise(noise, share):
    rng = np.random.default_rng(0)
    assert np.mean([noise.takes_left(0.5, rng) for _ in range(5000)]) == pytest.approx(share, abs=0.02)


def test_estimates_and_targets():
    assert Estimate.of([1, 3]) == Estimate(2, 1)
    assert ratio_of([2, 4], [1, 2]) == Estimate(2, 0)
    assert not Target.at_least("share", 0.85, Estimate(0.849, 0.1)).met
    assert Target.at_most("picks", 7, Estimate(7, 0.1)).met
