from dataclasses import replace

import pytest

from reelpick.experiments.visitors.people import play
from reelpick.interview import FilterError, Filters, Interviewer, Visit
from tests.interview.visitors import declining, ids, shown_in, tossing


@pytest.mark.parametrize("mode", ["exact", "forgiving"])
def test_filters_hold_for_pairs_candidates_and_both_shelves(interviewer, catalogue, mode):
    start = Visit(mode, filters=Filters(1980, 1999, ("Horror", "drama")))
    passing = {
        m.id for m in catalogue.movies if 1980 <= m.year <= 1999 and not {"Horror", "Drama"} & set(m.genres)
    }
    belief = interviewer.belief(start)
    assert {catalogue.movies[m].id for m in belief.weights.nonzero()[0]} == passing
    assert belief.eligible == belief.remaining == len(passing)
    one = play(interviewer, start, tossing(0))
    shelved = ids(one.recommendation.movies + one.recommendation.also_loved)
    assert len(shelved) == 20
    assert {*shown_in(one.visit), *shelved} <= passing


@pytest.mark.parametrize("mode", ["exact", "forgiving"])
@pytest.mark.parametrize("movies", range(1, 11))
def test_a_handful_of_movies_still_ends_well(tiny, mode, movies):
    start = Visit(mode, filters=Filters(year_to=1949 + movies))
    answered = play(tiny, start, tossing(movies))
    resumed = replace(answered.visit, mode="forgiving", resumed_at=answered.pairs)
    assert (answered.recommendation.reason == "fits_region") == bool(answered.pairs) or mode == "forgiving"
    for one in (answered, play(tiny, start, declining), play(tiny, resumed, tossing(0))):
        assert one.recommendation.movies
        assert set(ids(one.recommendation.movies)) <= {f"m{n}" for n in range(movies)}
        assert len({frozenset(answer.pair) for answer in one.visit.answers}) == one.pairs


@pytest.mark.parametrize(
    ("filters", "message"),
    [
        (Filters(1990, 1960), "wrong way round"),
        (Filters(year_from=2005), "runs from 1950 to 1997"),
        (Filters(year_from=10**400), "leave no movies"),
        (Filters(year_to=-(10**400)), "leave no movies"),
        (Filters(1950, 1950, ("Comedy",)), "leave no movies"),
        (Filters(without_genres=("Noir",)), "no genre 'Noir'"),
    ],
)
def test_bad_filters_say_why(tiny, filters, message):
    for call in (tiny.advance, tiny.belief):
        with pytest.raises(FilterError, match=message):
            call(Visit(filters=filters))


def test_a_movie_without_a_year_fails_any_year_filter(tiny):
    movies = tiny.catalogue.movies
    one_undated = Interviewer(replace(tiny.catalogue, movies=(replace(movies[0], year=None), *movies[1:])))
    assert [one_undated.belief(Visit(filters=f)).eligible for f in (Filters(), Filters(1900))] == [48, 47]
    undated = Interviewer(replace(tiny.catalogue, movies=tuple(replace(m, year=None) for m in movies)))
    with pytest.raises(FilterError, match="has no years"):
        undated.advance(Visit(filters=Filters(1900)))
