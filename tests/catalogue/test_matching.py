import pytest

from reelpick.catalogue import Movie
from reelpick.catalogue.lookup.matching import MovieFinder
from reelpick.catalogue.lookup.spelling import title_key

MOVIES = (
    Movie("a", "The Salt Road", 1999, imdb_id="tt0000011", tmdb_id=11),
    Movie("b", "Éloïse", 2001, other_titles=("Le Destin d'Éloïse",)),
    Movie("c", "Harbour", 1960),
    Movie("d", "Harbour", 1962),
    Movie("e", "Twins", 2010, imdb_id="tt0000021", tmdb_id=20),
    Movie("f", "Twins", 2010, imdb_id="tt0000022", tmdb_id=20),
    Movie("g", "Paper Moons: The Long Night", 2015),
    Movie("h", "Iron Orchard", 2018),
    Movie("i", "Undated"),
    Movie("j", "Last Light: Part 1", 2020),
)


@pytest.mark.parametrize(
    ("wanted", "found"),
    [
        (Movie("", "Die Salzstraße", 1950, imdb_id="tt0000011"), "a"),
        (Movie("", "Die Salzstraße", tmdb_id=11), "a"),
        (Movie("", "Salt Road, The", 2000), "a"),
        (Movie("", "The Salt Road", 2001), None),
        (Movie("", "The Salt Road", 1999, imdb_id="tt0000099"), None),
        (Movie("", "The Salt Road", 1999, tmdb_id=99), None),
        (Movie("", "The Salt Road", 1999, imdb_id="tt0000099", tmdb_id=11), "a"),
        (Movie("", "Another", 1999, imdb_id="tt0000099", tmdb_id=11), None),
        (Movie("a", "Another", 1999), None),
        (Movie("", "ELOISE", 2001, imdb_id="tt0000099"), "b"),
        (Movie("", "Le destin d’Eloise", 2002), "b"),
        (Movie("", "Eloísa", 2001, other_titles=("Éloïse",)), "b"),
        (Movie("", "Harbour", 1960), "c"),
        (Movie("", "Harbour", 1961), None),
        (Movie("", "Twins", 2010), None),
        (Movie("", "Twins", 2010, tmdb_id=20), None),
        (Movie("", "Twins", 2010, imdb_id="tt0000022", tmdb_id=20), "f"),
        (Movie("", "Paper Moons", 2015), "g"),
        (Movie("", "The Long Night", 2015), "g"),
        (Movie("", "Paper Moons", 2014), None),
        (Movie("", "Ada Quill's Iron Orchard", 2018), "h"),
        (Movie("", "Iron Orchard: Behind the Scenes", 2018), None),
        (Movie("", "Last Light: Part 2", 2020), None),
    ],
)
def test_by_id_then_by_title_and_year(wanted, found):
    position = MovieFinder(MOVIES).find(wanted)
    assert (None if position is None else MOVIES[position].id) == found


@pytest.mark.parametrize(
    ("wanted", "position"),
    [
        (Movie("", "Iron Orchard"), 7),
        (Movie("", "Undated", 1980), 8),
        (Movie("", "Harbour"), None),
        (Movie("d", "Harbour"), 3),
        (Movie("", "Paper Moons"), None),
        (Movie("", "Iron Orchard", imdb_id="tt0000099"), None),  # an announced remake
        (Movie("77", "Iron Orchard", imdb_id="tt0000099"), 7),  # MovieLens forgets years
    ],
)
def test_without_a_year_a_title_must_stand_alone(wanted, position):
    assert MovieFinder(MOVIES).find(wanted) == position


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("Stone II", "Stone: Part Two", True),
        ("Stone Vol. 3", "Stone 3", True),
        ("Twelve Owls", "12 Owls", True),
        ("Doctor Owl versus Mister Fox", "Dr. Owl vs. Mr. Fox", True),
        ("Stone II", "Stone III", False),
        ("Chapter 27", "27", False),
        ("Plan A", "Plan", False),
    ],
)
def test_title_key(one, other, same):
    assert (title_key(one) == title_key(other)) == same
