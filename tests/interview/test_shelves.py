from dataclasses import replace

import numpy as np
import pytest

from reelpick.catalogue.series import series_of
from reelpick.experiments.visitors.people import genre_fan, knowing_only
from reelpick.experiments.visitors.playing import play
from reelpick.interview import Answer, Visit
from tests.interview.visitors import declining, ids, shown_in, tossing, wanting


@pytest.mark.parametrize("seed", range(12))
def test_two_full_shelves_with_nothing_twice(interviewer, catalogue, seed):
    one = play(interviewer, Visit("exact" if seed % 3 else "forgiving", seed), tossing(seed))
    result = one.recommendation
    assert len(set(ids(result.movies + result.also_loved)) - set(shown_in(one.visit))) == 20
    assert all(catalogue.membership[catalogue.index[movie], result.region] for movie in ids(result.movies))
    for shelf in (result.movies, result.also_loved):
        assert len({series_of(catalogue.movies[catalogue.index[movie]].title) for movie in ids(shelf)}) == 10


def test_the_reasons_are_picks_that_spoke_for_the_movie(interviewer, catalogue):
    one = play(interviewer, Visit(), wanting(catalogue, catalogue.search("The Shining")[0]))
    losers = {answer.pick: (set(answer.pair) - {answer.pick}).pop() for answer in one.visit.answers}

    def distance(*movies):
        return np.linalg.norm(np.subtract(*(catalogue.points[catalogue.index[movie]] for movie in movies)))

    for suggestion in one.recommendation.movies:
        distances = [distance(suggestion.movie, pick) for pick in suggestion.because]
        assert distances
        assert distances == sorted(distances)
        assert all(
            distance(suggestion.movie, p) <= distance(suggestion.movie, losers[p]) for p in suggestion.because
        )
    assert all(suggestion.because for suggestion in one.recommendation.also_loved)
    assert {pick for suggestion in one.recommendation.also_loved for pick in suggestion.because} <= set(
        losers
    )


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


@pytest.mark.parametrize("genre", ["War", "Musical", "Horror", "Mystery"])
def test_a_visitor_who_wants_one_genre_gets_it(interviewer, catalogue, genre):
    result = play(interviewer, Visit(), genre_fan(catalogue, genre, declining)).recommendation
    assert all(genre in catalogue.movies[catalogue.index[movie]].genres for movie in ids(result.movies)[:5])


def test_not_seen_steers_toward_what_they_know(interviewer, catalogue):
    def later_share_of_new(seen):
        visitor = knowing_only(catalogue, seen, lambda pair: Answer(pair, pair[0]))
        later = [
            m for s in range(8) for m in shown_in(play(interviewer, Visit(seed=s), visitor, 12).visit)[8:]
        ]
        return np.mean([new[catalogue.index[movie]] for movie in later])

    new = np.array([movie.year >= 1997 for movie in catalogue.movies])
    assert later_share_of_new(new) > later_share_of_new(~new) + 0.4
