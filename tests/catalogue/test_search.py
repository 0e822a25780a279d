import pytest

from reelpick.catalogue import Movie
from reelpick.catalogue.lookup.search import MovieSearch
from reelpick.catalogue.movies import series_of

MOVIES = (
    Movie("0", "The Matrix Reloaded", 2003),
    Movie("1", "The Animatrix", 2003),
    Movie("2", "The Matrix", 1999),
    Movie("3", "Amélie", 2001, other_titles=("Le Fabuleux Destin d'Amélie Poulain",)),
    Movie("4", "Spider-Man", 2002),
    Movie("5", "100% Wolf"),
    Movie("6", "Ocean’s Eleven"),
    Movie("7", "Smørrebrød & Straße"),
    Movie("8", "七人の侍"),
)


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("matrix", [2, 0, 1]),
        ("Matrix, The", [2, 0, 1]),
        ("  THE   MATRIX ", [2, 0, 1]),
        ("matrix 1999", [2]),
        ("AMELIE", [3]),
        ("ame\u0301lie", [3]),
        ("fabuleux destin", [3]),
        ("spiderman", [4]),
        ("spider man", [4]),
        ("ocean's", [6]),
        ("oceans eleven", [6]),
        ("smorrebrod and strasse", [7]),
        ("の侍", [8]),
        ("%", [5]),
        (".*", []),
        ("_", []),
        ("m.tr[i]xx", []),
        ("\0", []),
    ],
)
def test_search(text, found):
    assert MovieSearch(MOVIES).find(text) == found


@pytest.mark.parametrize(
    ("text", "among_the_first_five"),
    [
        ("godfater", "The Godfather"),
        ("the shawshenk redemtion", "The Shawshank Redemption"),
        ("tom hanks", "Forrest Gump"),
        ("TOM HANSK", "Forrest Gump"),
        ("nolan", "Inception"),
        ("coen", "Fargo"),
        ("nolan batman", "Batman Begins"),
        ("time travel", "Back to the Future"),
        ("time travle", "Back to the Future"),
        ("ghibli", "Spirited Away"),
    ],
)
def test_people_subjects_and_typos_are_found(catalogue, text, among_the_first_five):
    assert among_the_first_five in [catalogue.movies[at].title for at in catalogue.search(text)[:5]]


def test_a_whole_title_comes_before_a_subject(catalogue):
    assert catalogue.movies[catalogue.search("alien")[0]].title == "Alien"


def test_no_text_lists_every_movie(catalogue):
    assert list(catalogue.search(" ")) == list(range(len(catalogue.movies)))


def test_a_region_lists_its_own_best_first(catalogue):
    for region in catalogue.regions:
        movies = catalogue.region_movies(region.id)
        assert sorted(movies) == catalogue.membership[:, region.id].nonzero()[0].tolist()
        assert catalogue.merit[movies[0]] == catalogue.merit[catalogue.home_region == region.id].max()


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("Toy Story", "Toy Story 3", True),
        ("The Godfather", "The Godfather: Part II", True),
        ("Back to the Future", "Back to the Future Part III", True),
        ("The Terminator", "Terminator 2: Judgment Day", True),
        ("Harry Potter and the Goblet of Fire", "Harry Potter and the Chamber of Secrets", True),
        ("Apollo 13", "Apollo 18", False),
        ("The Game", "The Game Plan", False),
        ("2", "3", False),
    ],
)
def test_series(one, other, same):
    assert (series_of(one) == series_of(other)) == same
