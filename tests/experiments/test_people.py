import numpy as np
import pytest

from reelpick.catalogue import BuildOptions
from reelpick.catalogue.building import bundled
from reelpick.catalogue.movies import MOODS
from reelpick.errors import ReelpickError
from reelpick.experiments import raters
from reelpick.experiments.moods import judgements, variety_of
from reelpick.experiments.report import Estimate
from reelpick.experiments.visitors.people import Person, knowing_only
from reelpick.experiments.visitors.studies import Studies
from reelpick.interview import Answer
from reelpick.progress import silent
from tests.catalogue.ratings import GENRES, dataset_of, four_tastes, labelled
from tests.experiments.tiny_runs import only_two_moods
from tests.made_up import made_up_catalogue


@pytest.fixture(scope="module")
def made_up():
    return made_up_catalogue()


def test_bench_visitors(visitors_run):
    results = visitors_run.saved
    assert visitors_run.drew("noise")
    assert (len(results["noisy"]), len(results["one_genre"])) == (12, 3)
    assert set(results["one_genre"][0]["measures"]) == {"pairs", *GENRES}
    for row in results["noisy"]:
        if (row["mode"], row["visitor"]) == ("exact", "never wrong"):
            assert row["measures"]["right region"]["mean"] == 1
            assert row["measures"]["stated confidence"]["mean"] == 1


def test_visitors_who_have_seen_half_cannot_answer_every_pair(visitors_run):
    shares = [row["measures"]["answerable"]["mean"] for row in visitors_run.saved["half_unseen"]]
    assert len(shares) == 9
    assert 0.1 < np.mean(shares) < 0.6


def test_a_visitor_marks_the_movies_that_they_have_not_seen(made_up):
    one, other, unseen = (movie.id for movie in made_up.movies[:3])
    answer = knowing_only(made_up, np.array([True, True, False]), lambda pair: Answer(pair, pair[1]))
    assert answer((one, other)) == Answer((one, other), other)
    assert answer((one, unseen)) == Answer((one, unseen), None, (unseen,))


def test_too_few_raters_to_halve_leave_out_the_independent_visitors(made_up):
    dataset = dataset_of(four_tastes(movies=20, raters=6), labelled(20))
    assert list(Studies(made_up, 2, 0, silent).independent(dataset)) == []


def test_bench_raters(raters_run):
    results = raters_run.saved
    assert raters_run.drew("rankings")
    assert (results["raters"], len(results["rankings"])) == (36, 3)
    assert 0 < results["answerable"]["mean"] < 1
    assert results["answerable"]["plain HEC"] != results["answerable"]["HEC with costs"]
    assert all(10 <= row["coverage"] <= 60 and 10 <= row["popularity"] <= 18 for row in results["rankings"])


def test_raters_are_held_out_of_the_build():
    stars = four_tastes(movies=100, raters=12)
    panels = list(
        raters.folded_panels(dataset_of(stars, labelled(100)), BuildOptions(4, min_ratings=1), 3, 0)
    )
    for panel in panels:
        assert len(panel.stars) == 4
        assert panel.catalogue.rating_counts.sum() + np.count_nonzero(panel.stars) <= np.count_nonzero(stars)


def test_the_catalogues_own_raters_are_no_strangers(catalogue, monkeypatch):
    own = bundled.bundled_dataset()
    monkeypatch.setattr(raters, "bundled_catalogue", lambda: catalogue)
    monkeypatch.setattr(raters, "bundled_dataset", lambda: own)
    stars = own.stars[:6].toarray()
    stars[3:] = np.where(stars[3:] > 0, 5.5 - stars[3:], 0)
    assert len(raters.strangers_panel(dataset_of(stars, own.movies)).stars) == 3


def test_a_rater_takes_the_higher_rating_and_unrated_counts_as_three(made_up):
    five, two, three, unrated = (movie.id for movie in made_up.movies[:4])
    answer = raters.rater_answers(made_up, np.array([5, 2, 3, 0], dtype=np.float32))
    pairs = [(two, five), (unrated, two), (three, unrated)]
    assert [answer(pair).pick for pair in pairs] == [five, unrated, None]


def test_estimates():
    assert Estimate.of([1, 3]) == Estimate(2, 1)
    assert Estimate.of_ratio([2, 4], [1, 2]) == Estimate(2, 0)
    assert Estimate.of_halves([[1, 3], [5, 5]]) == (Estimate(2, 1), Estimate(5, 0))


def test_a_person_declines_two_poor_movies_and_ranks_only_judged_ones():
    scores = {"awful": -2, "poor": 0, "good": 1, "best": 9}
    frank, forced = (Person(scores, declines, np.random.default_rng(0)) for declines in (True, False))
    assert frank(("awful", "poor")).pick is None
    assert forced(("awful", "poor")).pick is not None
    assert frank(("poor", "best")).pick == "best"
    assert frank(("best", "unknown")).unseen == ("unknown",)
    assert frank.percentile(["unknown", "best", "awful"]) == pytest.approx((75 + 0 + 3 * 50) / 5)


def test_bench_moods_on_made_up_judgements(catalogue, judged_file, moods_run, tmp_path, monkeypatch):
    only_two_moods(monkeypatch)
    judged = judgements.read_judgements(judged_file, catalogue)
    truth = [catalogue.movies[at].moods[MOODS.index("funny")] for at in judged.movies]
    assert np.corrcoef(judged.moods["funny"], truth)[0, 1] > 0.85

    rows = [row for row in moods_run.saved["rows"] if row["pairs_by"] != "HEC, on ratings alone"]
    ranks = [(row["tuned_on"]["mean"] + row["held_out"]["mean"]) / 2 for row in rows]
    assert np.mean(ranks[:4]) > ranks[-1] + 20
    assert int(variety_of(catalogue, 10, 0)["different movies on the first shelf"]) > 50
    (tmp_path / "other.csv").write_text("a,b\n1,2\n")
    with pytest.raises(ReelpickError, match="not the table of soft attributes"):
        judgements.read_judgements(tmp_path / "other.csv", catalogue)
