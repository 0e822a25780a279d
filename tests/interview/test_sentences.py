"""What typed words are taken to mean."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reelpick.interview import Filters, Visit, Wish
from reelpick.interview.sentences import read_words
from reelpick.interview.wishes import WishError
from reelpick.interview.wording import label_of


def chips(catalogue, text):
    return [label_of(catalogue, *part) for part in read_words(catalogue, text).wish]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a clever heist, nothing too violent", ["Heist", "Cerebral", "Not too violent"]),
        ("like gone girl or Prisoners", ["Like Gone Girl", "Like Prisoners"]),
        ("LIKE GONE GIRL", ["Like Gone Girl"]),
        ("we saw the big lebowski and want more of that", ["Like The Big Lebowski"]),
        ("90s tom hanks", ["Tom Hanks"]),
        ("something cosy under two hours", ["Warm"]),
        ("a mindbender, no horror", ["Mind-bender"]),
        ("I want to cheer her up, it has been a long week", ["Warm"]),
        ("pick it up for her", []),
        ("something like Up", ["Like Up"]),
        ('"Up"', ["Like Up"]),
        ("a bit of “It”", ["Like It"]),
        ("movies like her", ["Like Her"]),
        ("no zombies please we would both really fancy a heist", ["Heist", "Avoid: Zombies"]),
        ("aliens", ["Aliens"]),
        ("like alien but funny", ["Like Alien", "Funny"]),
        ("a scary movie", ["Scary"]),
        ("like a western but in space", ["Space", "Western"]),
        ("not like the notebook, more like before sunrise", ["Like Before Sunrise", "Not “The Notebook”"]),
        ("sci-fi without aliens", ["Sci-Fi", "Avoid: Aliens"]),
        ("no horror, something funny", ["Funny"]),
        ("no zombies, vampires or ghosts", ["Avoid: Zombies", "Avoid: Vampires", "Avoid: Ghosts"]),
        ("no graphic violence", ["Not too violent"]),
        ("a comedy without adam sandler", ["Comedy", "Avoid: Adam Sandler"]),
        ("a heist, I don't mind violence", ["Heist"]),
        ("like the godfather part two", ["Like The Godfather: Part II"]),
        ("godfater", ["Like The Godfather"]),
        ("a courtrom drama", ["Courtroom"]),
        ("tom hansk", ["Tom Hanks"]),
        ("nolan", ["Christopher Nolan"]),
        ("world war 2 submarines", ["Second World War", "At sea"]),
        ("baseball", ["“baseball”"]),
        ("set in the 70s", ["“1970s”"]),
        ("2001 a space odyssey", ["Like 2001: A Space Odyssey"]),
        ("mates are over w beers, want dumb laughs", ["Funny", "Not too cerebral"]),
        ("the same day keeps repeating", ["Time loop"]),
        (
            "a sports underdog, but not boxing I hate boxing",
            ["Sports", "Underdog", "Avoid: Boxing and wrestling"],
        ),
        ("Westerns please. I know close to nothing about westerns, and have all of Sunday", ["Western"]),
        (
            "This summer I have been reading both Acid House and Venus Drive, and I want a comedy",
            ["Comedy", "“summer”"],
        ),
        ("something cosy for a rainy sunday", ["Warm"]),
        ("a shark attacking ppl", ["Animal attack"]),
        ("set in Ireland", ["“ireland”"]),
        ("asdf qwerty", []),
    ],
)
def test_wishes(catalogue, text, expected):
    assert chips(catalogue, text) == expected


@pytest.mark.parametrize(
    ("text", "filters"),
    [
        ("90s tom hanks", Filters(1990, 1999)),
        ("the 80's or nineties", Filters(1980, 1999)),
        ("early 2000s", Filters(2000, 2004)),
        ("nothing before 1995", Filters(1995)),
        ("made before 1980", Filters(None, 1979)),
        ("from 1970 to 1985", Filters(1970, 1985)),
        ("set in the 70s", Filters()),
        ("like Dune (1984)", Filters()),
        ("something cosy under two hours", Filters(max_minutes=120)),
        ("no longer than 2.5 hours", Filters(max_minutes=150)),
        ("not over an hour and a half", Filters(max_minutes=90)),
        ("over two hours", Filters()),
        ("for my 5 year old", Filters(for_kids=True)),
        ("no horror, war or crime", Filters(without_genres=("Horror", "War", "Crime"))),
        ("anything but musicals", Filters(without_genres=("Musical",))),
        ("no adam sandler comedies", Filters()),
    ],
)
def test_filters(catalogue, text, filters):
    assert read_words(catalogue, text).filters == filters


def test_a_year_tells_a_remake_from_its_original(catalogue):
    liked = [read_words(catalogue, f"like Dune ({year})").wish.like for year in (1984, 2021)]
    assert [catalogue.movies[catalogue.index[movie]].year for (movie,) in liked] == [1984, 2021]


def test_every_subject_is_understood_by_its_name(catalogue):
    for subject in catalogue.subjects.values():
        assert read_words(catalogue, subject.name).wish == Wish(subjects=(subject.id,))


def test_without_notes_there_are_titles_and_genres(tiny):
    movie = tiny.catalogue.movies[3]
    understood = read_words(tiny.catalogue, f'a funny heist like "{movie.title}", no horror')
    assert understood == (Wish(genres=("Comedy",), like=(movie.id,)), Filters(without_genres=("Horror",)))


def test_too_many_words_are_refused(catalogue):
    assert not read_words(catalogue, "x" * 2000)
    with pytest.raises(WishError, match="at most 2,000 characters, and this has 2,001"):
        read_words(catalogue, "x" * 2001)


PIECES = [
    "no",
    "like",
    "not",
    "up",
    "heist",
    "90s",
    "1899",
    "2099",
    "0",
    "hours",
    "under",
    "or",
    ",",
    ".",
    "½",
    "İ",
]


@settings(max_examples=150, deadline=None)
@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=5), max_size=12))
def test_any_words_give_a_visit_that_can_be_played(interviewer, catalogue, pieces):
    visit = interviewer.with_wish(Visit(), *read_words(catalogue, " ".join(pieces)))
    assert interviewer.recommend(visit).movies
