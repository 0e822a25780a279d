import re
from dataclasses import replace

import numpy as np
import pytest

from reelpick.catalogue.movies import WORDS, series_of
from reelpick.experiments.visitors.people import genre_fan, play
from reelpick.interview import Answer, Suggestion, Visit, Wish
from reelpick.interview.wording import reason_for
from tests.interview.visitors import declining, ids, knowing_only, shown_in, tossing, wanting


@pytest.mark.parametrize("seed", range(12))
def test_two_full_shelves_with_nothing_twice(interviewer, catalogue, seed):
    one = play(interviewer, Visit("exact" if seed % 3 else "forgiving", seed), tossing(seed))
    result = one.recommendation
    assert len(set(ids(result.movies + result.also_loved)) - set(shown_in(one.visit))) == 20
    assert all(catalogue.membership[catalogue.index[movie], result.region] for movie in ids(result.movies))
    for shelf in (result.movies, result.also_loved):
        assert len({series_of(catalogue.movies[catalogue.index[movie]].title) for movie in ids(shelf)}) == 10


def test_the_reasons_are_the_nearest_picks(interviewer, catalogue):
    one = play(interviewer, Visit(), wanting(catalogue, catalogue.search("The Shining")[0]))
    result, picks = one.recommendation, {answer.pick for answer in one.visit.answers}
    assert "scary" in result.mood
    assert sum(bool(suggestion.because) for suggestion in result.movies) >= 5
    for suggestion in (each for each in result.movies if each.because):
        nearest = (catalogue.movies[at].id for at in catalogue.similar(catalogue.index[suggestion.movie]))
        assert suggestion.because[0] == next(movie for movie in nearest if movie in picks)


@pytest.mark.parametrize(
    ("title", "pick", "reason"),
    [
        ("20 Days in Mariupol", "Don't Breathe", ""),
        ("Goodfellas", "The Godfather", "Like The Godfather: Mafia, Gangsters"),
    ],
)
def test_a_reason_compares_only_what_is_really_alike(catalogue, title, pick, reason):
    movie, picked = (catalogue.movies[catalogue.search(each)[0]].id for each in (title, pick))
    assert reason_for(catalogue, Suggestion(movie, (picked,)), Wish()) == reason


@pytest.mark.parametrize("seed", range(20))
def test_the_heading_is_true_of_the_top_pick_and_most_of_the_first_five(interviewer, catalogue, seed):
    one = play(interviewer, Visit(seed=seed), tossing(seed))
    seen = replace(one.visit, seen=tuple(ids(one.recommendation.movies[:4])))
    for result in (one.recommendation, interviewer.replace_seen(seen, one.recommendation)):
        first = [catalogue.movies[catalogue.index[movie]] for movie in ids(result.movies[:5])]
        if ": " in result.mood:
            subject = next(
                each.id for each in catalogue.subjects.values() if result.mood.startswith(f"{each.name}:")
            )
            assert all(subject in movie.subjects for movie in first)
        for word in filter(None, re.split(", | and ", result.mood.rpartition(": ")[2])):
            strong = [movie.moods[list(WORDS.values()).index(word)] >= 5 for movie in first]
            assert (strong[0], sum(strong) >= 3) == (True, True)


def test_neither_counts_against_both_movies_in_exact_mode_too(interviewer, catalogue):
    pair = tuple(catalogue.movies[catalogue.search(title)[0]].id for title in ("Halloween", "Scream"))
    before, after = (interviewer.scores(Visit(answers=a)) for a in ((), (Answer(pair, None),)))
    assert all((after < before - 0.05)[catalogue.index[movie]] for movie in pair)
    left = interviewer.belief(Visit(answers=(Answer(pair, None),))).candidates
    assert left.mean() == pytest.approx(0.9, abs=0.001)
    assert [bool(left[catalogue.search(title)[0]]) for title in ("Friday the 13th", "Toy Story")] == [
        False,
        True,
    ]


def test_a_shown_movie_fills_a_shelf_that_seen_it_has_emptied(tiny):
    one = play(tiny, Visit(), declining, patience=20)  # shows most of the catalogue
    members = {tiny.catalogue.movies[at].id for at in tiny.catalogue.region_movies(one.recommendation.region)}
    shown = members & set(shown_in(one.visit))
    result = tiny.replace_seen(replace(one.visit, seen=tuple(members - shown)), one.recommendation)
    assert set(ids(result.movies)) <= shown
    assert len(result.movies) == min(len(shown), 10) > 0


def test_seen_it_brings_up_the_next_one(interviewer):
    one = play(interviewer, Visit(), tossing(0))
    before = one.recommendation
    seen = (before.movies[0].movie, before.also_loved[4].movie, "not in this catalogue")
    after = interviewer.replace_seen(replace(one.visit, seen=seen), before)
    assert after.movies[:9] == before.movies[1:]
    assert after.also_loved[:9] == before.also_loved[:4] + before.also_loved[5:]
    assert len(set(ids(after.movies + after.also_loved)) - {*seen, *shown_in(one.visit)}) == 20
    assert (after.reason, after.region) == (before.reason, before.region)


def test_someone_who_has_seen_everything_runs_out(tiny):
    one = play(tiny, Visit(), tossing(0))
    result = tiny.replace_seen(replace(one.visit, seen=tuple(tiny.catalogue.index)), one.recommendation)
    assert result.movies == result.also_loved == ()


@pytest.mark.parametrize(
    ("genre", "least"), [("War", 80), ("Musical", 90), ("Horror", 90), ("Mystery", 85), ("Documentary", 70)]
)
def test_visitors_who_want_one_genre_get_it(interviewer, catalogue, genre, least):
    """Of the 100 movies that twenty of them get first."""
    played = [
        play(interviewer, Visit(seed=seed), genre_fan(catalogue, genre, declining)) for seed in range(20)
    ]
    first = [movie for one in played for movie in ids(one.recommendation.movies)[:5]]
    assert sum(genre in catalogue.movies[catalogue.index[movie]].genres for movie in first) >= least


def test_not_seen_steers_toward_what_they_know(interviewer, catalogue):
    def later_share_of_new(seen):
        visitor = knowing_only(catalogue, seen, lambda pair: Answer(pair, pair[0]))
        later = [
            m for s in range(8) for m in shown_in(play(interviewer, Visit(seed=s), visitor, 12).visit)[8:]
        ]
        return np.mean([new[catalogue.index[movie]] for movie in later])

    new = np.array([movie.year >= 1997 for movie in catalogue.movies])
    assert later_share_of_new(new) > later_share_of_new(~new) + 0.4
