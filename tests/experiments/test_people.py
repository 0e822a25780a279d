import csv
import json

import numpy as np
import pytest
from typer.testing import CliRunner

from reelpick.catalogue import BuildOptions
from reelpick.catalogue.building import bundled
from reelpick.catalogue.movies import MOODS
from reelpick.cli import app
from reelpick.errors import ReelpickError
from reelpick.experiments import raters
from reelpick.experiments.moods import MoodStudy, judgements, report_moods
from reelpick.experiments.moods.people import Person
from reelpick.experiments.moods.variety import variety_of
from reelpick.experiments.report import Report
from reelpick.experiments.visitors.scores import Estimate, ratio_of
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
    assert list(out.glob(f"{name}-*.png"))
    return json.loads((out / f"{name}.json").read_text())


def test_bench_visitors(folder):
    results = bench("visitors", folder, "--visitors", "2")
    assert (len(results["noisy"]), len(results["one_genre"])) == (12, 3)
    assert set(results["one_genre"][0]["measures"]) == {"pairs", *GENRES}
    for row in results["noisy"]:
        if (row["mode"], row["visitor"]) == ("exact", "never wrong"):
            assert row["measures"]["right region"]["mean"] == 1


def test_bench_raters(folder):
    results = bench("raters", folder, "--folds", "2")
    assert (results["raters"], len(results["rankings"])) == (36, 3)
    assert 0 < results["answerable"]["mean"] < 1


def test_raters_are_held_out_of_the_build():
    stars = four_tastes(movies=100, raters=12)
    panels = list(
        raters.folded_panels(dataset_of(stars, labelled(100)), BuildOptions(4, min_ratings=1), 3, 0)
    )
    for panel in panels:
        assert len(panel.stars) == 4
        assert panel.catalogue.rating_counts.sum() + np.count_nonzero(panel.stars) <= np.count_nonzero(stars)


def test_the_catalogues_own_raters_are_no_strangers(catalogue, monkeypatch):
    monkeypatch.setattr(raters, "bundled_catalogue", lambda: catalogue)
    own = bundled.bundled_dataset()
    stars = own.stars[:6].toarray()
    stars[3:] = np.where(stars[3:] > 0, 5.5 - stars[3:], 0)
    assert len(raters.strangers_panel(dataset_of(stars, own.movies)).stars) == 3


def test_a_rater_takes_the_higher_rating_and_unrated_counts_as_three():
    catalogue = made_up_catalogue()
    five, two, three, unrated = (movie.id for movie in catalogue.movies[:4])
    answer = raters.rater_answers(catalogue, np.array([5, 2, 3, 0], dtype=np.float32))
    pairs = [(two, five), (unrated, two), (three, unrated)]
    assert [answer(pair).pick for pair in pairs] == [five, unrated, None]


def test_estimates():
    assert Estimate.of([1, 3]) == Estimate(2, 1)
    assert ratio_of([2, 4], [1, 2]) == Estimate(2, 0)


def test_a_person_declines_two_poor_movies_and_ranks_only_judged_ones():
    scores = {"awful": -2, "poor": 0, "good": 1, "best": 9}
    frank, forced = (Person(scores, declines, np.random.default_rng(0)) for declines in (True, False))
    assert frank(("awful", "poor")).pick is None
    assert forced(("awful", "poor")).pick is not None
    assert frank(("poor", "best")).pick == "best"
    assert frank(("best", "unknown")).unseen == ("unknown",)
    assert frank.percentile(["unknown", "best", "awful"]) == pytest.approx((75 + 0 + 3 * 50) / 5)


def test_bench_moods_on_made_up_judgements(catalogue, tmp_path, monkeypatch):
    monkeypatch.setattr(judgements, "ATTRIBUTES", {"funny": ("funny",), "scary": ("scary",)})
    monkeypatch.setattr(judgements, "BLENDS", ())
    movies, rng = [m for m in catalogue.movies if m.year <= 2010][:250], np.random.default_rng(0)
    with (tmp_path / "judged.csv").open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow(["reference_title", "soft_attribute", "less_than", "about_as", "more_than"])
        for mood in ("funny", "scary") * 150:
            drawn = {f"{m.title} ({m.year})": m.moods[MOODS.index(mood)] for m in rng.choice(movies, 11)}
            reference, level = drawn.popitem()
            sides = ([t for t in drawn if np.sign(drawn[t] - level) == side] for side in (-1, 0, 1))
            table.writerow([reference, mood, *map(json.dumps, sides)])
    judged = judgements.read_judgements(tmp_path / "judged.csv", catalogue)
    truth = [catalogue.movies[at].moods[MOODS.index("funny")] for at in judged.movies]
    assert np.corrcoef(judged.moods["funny"], truth)[0, 1] > 0.85

    rows = report_moods(list(MoodStudy(catalogue, judged, 2, 0, silent).rows()), Report("moods", tmp_path))
    ranks = [(row["tuned_on"]["mean"] + row["held_out"]["mean"]) / 2 for row in rows]
    assert np.mean(ranks[:4]) > ranks[-1] + 20
    assert int(variety_of(catalogue, 10, 0)["different movies on the first shelf"]) > 50
    (tmp_path / "other.csv").write_text("a,b\n1,2\n")
    with pytest.raises(ReelpickError, match="not the table of soft attributes"):
        judgements.read_judgements(tmp_path / "other.csv", catalogue)
