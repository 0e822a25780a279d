"""What a wish does to the pairs and the shelves."""

from dataclasses import replace

import numpy as np
import pytest

from reelpick.experiments.visitors.people import play
from reelpick.interview import Answer, FilterError, Filters, Visit, Wish
from reelpick.interview.together import compromise
from reelpick.interview.wishes import WishError
from tests.interview.visitors import declining, ids, shown_in, tossing, wanting


def movies_of(catalogue, movie_ids):
    return [catalogue.movies[catalogue.index[movie]] for movie in movie_ids]


@pytest.mark.parametrize(
    "subject", ["heist", "courtroom", "whodunit", "spies", "anime", "haunted-house", "christmas"]
)
@pytest.mark.parametrize("visitor", [tossing(0), declining], ids=["picking", "declining"])
def test_a_subject_is_served_in_at_most_five_pairs(interviewer, catalogue, subject, visitor):
    one = play(interviewer, Visit(wish=Wish(subjects=(subject,))), visitor)
    assert one.pairs <= 5
    seen = movies_of(catalogue, shown_in(one.visit) + ids(one.recommendation.movies))
    assert all(subject in movie.subjects for movie in seen)
    assert one.recommendation.mood.startswith(catalogue.subjects[subject].name)


def test_the_picks_still_decide_within_a_subject(interviewer, catalogue):
    def funniness(title):
        visitor = wanting(catalogue, catalogue.search(title)[0])
        shelf = play(interviewer, Visit(wish=Wish(subjects=("heist",))), visitor).recommendation.movies[:5]
        return np.mean([movie.moods[0] for movie in movies_of(catalogue, ids(shelf))])

    assert funniness("A Fish Called Wanda") > funniness("Heat") + 2


def test_a_movie_is_never_its_own_reason(interviewer):
    one = play(interviewer, Visit(wish=Wish(subjects=("american-civil-war",))), tossing(0))
    assert set(shown_in(one.visit)) & set(ids(one.recommendation.movies))
    assert not any(each.movie in each.because for each in one.recommendation.movies)


def test_what_is_avoided_is_in_no_pair_and_on_no_shelf(interviewer, catalogue):
    wish = Wish(
        subjects=("mafia",),
        less=("violent",),
        without_subjects=("true-story",),
        without_people=("Al Pacino",),
    )
    one = play(interviewer, Visit(wish=wish), tossing(1))
    result = one.recommendation
    for movie in movies_of(catalogue, shown_in(one.visit) + ids(result.movies + result.also_loved)):
        assert (movie.moods[2] < 5, "true-story" in movie.subjects, "Al Pacino" in movie.stars) == (
            True,
            False,
            False,
        )


def test_a_wish_that_no_movie_meets_says_what_gave_way(interviewer):
    def gave_way(**parts):
        return list(interviewer.wish_match(Visit(wish=Wish(**parts))).gave_way(None))

    assert gave_way(subjects=("heist",), people=("George Clooney",)) == []
    assert gave_way(subjects=("zombies",), people=("Audrey Hepburn",)) == [("subjects", "zombies")]
    assert gave_way(subjects=("heist",), people=("Nobody Atall",)) == [("people", "Nobody Atall")]


def test_limits_that_leave_nothing_give_way_and_an_avoided_genre_does_not(interviewer):
    asked = Filters(1890, 1899, ("Horror",), max_minutes=100)
    assert interviewer.with_wish(Visit(), Wish(), asked).filters == Filters(None, None, ("Horror",), 100)


def test_a_wish_that_avoids_everything_is_refused(interviewer):
    visit = Visit(filters=Filters(for_kids=True, year_from=1937, year_to=1937), wish=Wish(less=("kids",)))
    with pytest.raises(FilterError, match="leaves no movies"):
        interviewer.advance(visit)


@pytest.mark.parametrize(
    ("wish", "measure"),
    [
        (Wish(more=("funny",)), lambda movie: movie.moods[0]),
        (Wish(less=("dark",)), lambda movie: -movie.moods[2]),
        (Wish(less=("recent",)), lambda movie: -movie.year / 10),
    ],
)
def test_a_nudge_moves_the_shelf(interviewer, catalogue, wish, measure):
    visit = play(interviewer, Visit(), wanting(catalogue, catalogue.search("Sicario")[0])).visit
    before, after = (interviewer.recommend(replace(visit, wish=each)).movies[:5] for each in (Wish(), wish))
    means = [
        np.mean([measure(movie) for movie in movies_of(catalogue, ids(shelf))]) for shelf in (before, after)
    ]
    assert means[1] > means[0] + 1


def test_picks_with_one_subject_make_it_the_first_suggestion(interviewer, catalogue):
    titles = (("Ocean's Eleven", "Superbad"), ("Heat", "Gladiator"), ("Inside Man", "Seven"))
    pairs = [tuple(catalogue.movies[catalogue.search(title)[0]].id for title in pair) for pair in titles]
    suggested = interviewer.suggested_subjects(Visit(answers=tuple(Answer(pair, pair[0]) for pair in pairs)))
    assert (suggested[0], len(suggested)) == ("heist", 8)


def test_beside_a_narrow_wish_a_suggestion_has_several_of_its_movies(interviewer, catalogue):
    suggested = interviewer.suggested_subjects(Visit(wish=Wish(subjects=("time-loop",))))
    loops = [movie for movie in catalogue.movies if "time-loop" in movie.subjects]
    assert suggested
    assert min(sum(subject in movie.subjects for movie in loops) for subject in suggested) >= 3


def test_a_party_gets_what_each_wishes_and_nothing_that_one_avoids(interviewer, catalogue):
    visits = [Visit(wish=Wish(subjects=("space",))), Visit(wish=Wish(more=("funny",)))]
    waiting = Visit(
        wish=Wish(without_subjects=("superheroes",)), filters=Filters(without_genres=("Animation",))
    )
    shelf = movies_of(catalogue, compromise(interviewer, visits, [waiting]).movies)
    assert all("space" in movie.subjects and movie.moods[0] >= 5 for movie in shelf[:3])
    assert not any("superheroes" in movie.subjects or "Animation" in movie.genres for movie in shelf)


def id_of(catalogue, title):
    return catalogue.movies[catalogue.search(title)[0]].id


def favour_of(interviewer, wish, title):
    return interviewer.wish_match(Visit(wish=wish)).favour[interviewer.catalogue.search(title)[0]]


def test_a_pick_is_given_as_a_reason_only_for_a_movie_that_is_really_like_it(interviewer, catalogue):
    directions, cosines = catalogue.points / 1024, []
    for seed in range(5):
        result = play(interviewer, Visit(seed=seed), tossing(seed)).recommendation
        for each in result.movies + result.also_loved:
            own = directions[catalogue.index[each.movie]]
            cosines += [own @ directions[catalogue.index[pick]] for pick in each.because]
    assert min(cosines) >= 0.65


def test_a_movie_from_a_pair_gives_way_to_a_new_one_that_fits_the_wish_as_well(interviewer):
    visit = Visit(wish=Wish(subjects=("heist",)))
    best = tuple(ids(interviewer.recommend(visit).movies[:2]))
    after = interviewer.recommend(replace(visit, answers=(Answer(best, None, best),)))
    assert not set(best) & set(ids(after.movies[:2]))


@pytest.mark.parametrize("kind", ["like", "unlike"])
def test_a_named_movie_keeps_the_rest_of_its_series_off_the_shelf(interviewer, catalogue, kind):
    wish = Wish(people=("Tim Allen",), **{kind: (id_of(catalogue, "Toy Story"),)})
    shelf = movies_of(catalogue, ids(interviewer.recommend(Visit(wish=wish)).movies))
    assert [movie.title for movie in shelf if movie.title.startswith("Toy Story")] == []


def test_an_example_is_in_no_pair(interviewer, catalogue):
    for title in ("Toy Story", "Alien", "Pulp Fiction", "The Matrix"):
        example = id_of(catalogue, title)
        for seed in range(5):
            one = play(interviewer, Visit(seed=seed, wish=Wish(like=(example,))), tossing(seed))
            assert example not in shown_in(one.visit)


def test_an_avoided_keyword_is_on_no_shelf(interviewer, catalogue):
    def casinos(**parts):
        result = interviewer.recommend(Visit(wish=Wish(subjects=("gambling",), **parts)))
        shelves = movies_of(catalogue, ids(result.movies + result.also_loved))
        return [movie.title for movie in shelves if "casino" in f"{movie.keywords} {movie.logline}".lower()]

    assert casinos()
    assert casinos(without_terms=("casino",)) == []


def test_a_childrens_movie_ranks_lower_unless_it_was_asked_for(interviewer):
    wish = Wish(people=("Robin Williams",))
    assert favour_of(interviewer, wish, "Jumanji") < favour_of(interviewer, wish, "Good Will Hunting") - 0.1


def test_turning_a_movie_down_counts_against_those_like_it(interviewer, catalogue):
    wish = Wish(unlike=(id_of(catalogue, "Alien"),))
    assert favour_of(interviewer, wish, "The Thing") < favour_of(interviewer, wish, "Notting Hill") - 0.05


def test_a_subject_counts_for_more_where_it_is_central(interviewer, catalogue):
    favour = interviewer.wish_match(Visit(wish=Wish(subjects=("heist",)))).favour
    first = [at for at, movie in enumerate(catalogue.movies) if "heist" in movie.subjects[:1]]
    later = [at for at, movie in enumerate(catalogue.movies) if "heist" in movie.subjects[2:]]
    assert favour[first].mean() > favour[later].mean() + 0.2


def test_words_add_to_the_genres_that_the_filters_leave_out(interviewer):
    visit = Visit(filters=Filters(without_genres=("War",)))
    added = interviewer.with_wish(visit, Wish(), Filters(without_genres=("Horror",)))
    assert added.filters.without_genres == ("War", "Horror")


def test_a_wish_holds_at_most_100_of_a_kind(interviewer, catalogue):
    movies = tuple(movie.id for movie in catalogue.movies[:101])
    assert len(interviewer.with_wish(Visit(), Wish(unlike=movies[:100]), Filters()).wish.unlike) == 100
    with pytest.raises(WishError, match="at most 100"):
        interviewer.with_wish(Visit(), Wish(unlike=movies), Filters())
