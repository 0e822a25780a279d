"""The bundled table of notes, its reader, and how notes find their movies."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from reelpick.assets import BUNDLED_RATINGS, NOTES
from reelpick.catalogue import BuildOptions, Dataset, Movie, build_catalogue
from reelpick.catalogue.building.notes import COLUMNS, NotesError, bundled_notes, read_notes
from reelpick.catalogue.building.regions import listed_evenings
from reelpick.catalogue.lookup.matching import paired
from reelpick.catalogue.sources import read_source
from tests.catalogue.ratings import dataset_of, four_tastes, labelled

HEADER, *LINES = NOTES.read_text(encoding="utf-8").splitlines()
MATRIX = dict(zip(COLUMNS, next(x for x in LINES if x.startswith("2571\t")).split("\t"), strict=True))


@pytest.fixture(scope="module")
def rated():
    return read_source(BUNDLED_RATINGS).dataset


def test_the_table_is_whole_and_agrees_with_movielens(rated, catalogue):
    listed = {movie.id: movie for movie in rated.movies}
    noted = [note.movie for note in bundled_notes()]
    assert len({(movie.title, movie.year) for movie in noted}) == len(noted)
    genres = {genre for each in rated.movies[:500] for genre in each.genres}
    for movie in noted:
        assert movie.id.isdigit() == (movie.id in listed), movie
        assert len(movie.stars) <= 2, movie
        assert set(movie.genres) <= genres, movie
        if movie.id in listed:
            assert paired([listed[movie.id]], [movie]), movie
    assert all(movie.true_genres for movie in catalogue.movies)
    for field in ("moods", "logline", "director", "stars", "minutes"):
        assert np.mean([bool(getattr(movie, field)) for movie in catalogue.movies]) >= 0.95


def test_every_example_of_an_evening_has_a_note():
    noted = {f"{note.movie.title} ({note.movie.year})" for note in bundled_notes()}
    assert {example for examples in listed_evenings().values() for example in examples} <= noted


def test_recent_movies_join_without_invented_ratings_or_ids(catalogue):
    per_year = Counter(movie.year for movie in catalogue.movies)
    assert min(per_year[year] for year in range(2015, 2026)) >= 25
    for movie, ratings in zip(catalogue.movies, catalogue.rating_counts, strict=True):
        assert movie.imdb_id or not movie.id.isdigit()
        assert movie.id.isdigit() or (ratings, movie.tmdb_id) == (0, None)
    assert catalogue.movies[catalogue.index["2571"]].imdb_id == "tt0133093"
    assert catalogue.movies[catalogue.index["get-out-2017"]].imdb_id == "tt5052448"
    imdb_ids = [movie.imdb_id for movie in catalogue.movies if movie.imdb_id]
    assert len(set(imdb_ids)) == len(imdb_ids)
    assert sum(movie.year >= 2005 for movie in catalogue.movies[:300]) > 90


@pytest.mark.parametrize(
    ("title", "region"),
    [
        ("Braveheart", "War and history, writ large"),
        ("Love Actually", "Date-night comedies"),
        ("The Greatest Showman", "Musicals"),
        ("The Hateful Eight", "Westerns"),
        ("My Octopus Teacher", "Documentaries"),
        ("Get Out", "A good scare"),
    ],
)
def test_movies_that_are_no_examples_find_their_evening(catalogue, title, region):
    assert catalogue.regions_of(catalogue.search(title)[0])[0].name == region


@pytest.mark.parametrize(("region", "genre"), [("Westerns", "Western"), ("Documentaries", "Documentary")])
def test_a_region_named_for_a_genre_holds_no_other(catalogue, region, genre):
    region = next(each for each in catalogue.regions if each.name == region)
    assert all(genre in catalogue.movies[movie].genres for movie in catalogue.region_movies(region.id))


@pytest.mark.parametrize(("year", "found"), [(2007, True), (2009, True), (2005, False)])
def test_a_movie_is_found_by_its_premiere_and_by_its_release(catalogue, year, found):
    at = catalogue.finder.find(Movie("", "Paranormal Activity", year))
    assert (at is not None and catalogue.movies[at].id == "71379") == found


def test_a_history_from_before_the_imdb_ids_finds_each_of_its_movies_again(catalogue):
    logged = [Movie(movie.id, movie.title, movie.year) for movie in catalogue.movies]
    assert [catalogue.finder.find(movie) for movie in logged] == list(range(len(logged)))


def test_someones_own_files_get_notes_and_no_other_movies(rated):
    # Other ids, and every third movie under a title that no note has.
    movies = [
        Movie(f"own {n}", movie.title if n % 3 else f"Unknown {n}", movie.year, movie.genres)
        for n, movie in enumerate(rated.movies)
    ]
    built = build_catalogue(Dataset("own", tuple(movies), rated.stars), BuildOptions(min_ratings=30))
    assert all(movie.id.startswith("own") for movie in built.movies)
    assert len(built.movies) == (np.bincount(rated.stars.indices) >= 30).sum()
    assert all((movie.moods is None) == movie.title.startswith("Unknown") for movie in built.movies)
    horror = [n for n, m in enumerate(built.movies) if m.moods is None and m.genres[:1] == ("Horror",)]
    assert np.mean([built.regions_of(movie)[0].name == "A good scare" for movie in horror]) > 0.7


def test_without_genres_no_region_is_named_for_one(rated):
    bare = Dataset("own", tuple(replace(movie, genres=()) for movie in rated.movies), rated.stars)
    built = build_catalogue(bare, BuildOptions(min_ratings=60))
    assert all(region.name.startswith("Movies like") for region in built.regions)


def test_a_note_never_goes_to_another_movie_with_its_id():
    movies = [replace(movie, id=str(n + 1), year=1995) for n, movie in enumerate(labelled(48))]
    movies[5] = replace(movies[5], title="Toy story", year=1996)
    built = build_catalogue(dataset_of(four_tastes(), movies), BuildOptions(4, min_ratings=1))
    assert {movie.id: movie.director for movie in built.movies if movie.logline} == {"6": "John Lasseter"}


@pytest.mark.parametrize(
    ("ours", "expected"),
    [
        ([Movie("a", "AMELIE", 2001)], {0: 0}),
        ([Movie("a", "Fabuleux destin", 2002)], {0: 0}),
        ([Movie("a", "Amélie", 2003)], {}),
        ([Movie("a", "Amélie")], {}),
        ([Movie("1", "Amélie")], {0: 0}),
        ([Movie("a", "Amélie", 2002), Movie("b", "Amélie", 2001)], {1: 0}),
        ([Movie("a", "Amélie", 2001), Movie("b", "Amélie", 2001)], {}),
        ([Movie("a", "Amélie", 2001), Movie("1", "Amélie", 2001)], {1: 0}),
        ([Movie("a", "Twin", 1991)], {}),
    ],
)
def test_matching_never_guesses(ours, expected):
    theirs = [Movie("1", "Amélie", 2001, (), ("Fabuleux destin",)), Movie("2", "Twin", 1990)]
    assert paired(ours, [*theirs, Movie("3", "Twin", 1992)]) == expected


def written(tmp_path, *lines, **options):
    (tmp_path / "notes.tsv").write_text("\n".join((HEADER, *lines, "")), **{"encoding": "utf-8"} | options)
    return tmp_path / "notes.tsv"


def test_a_table_resaved_by_an_editor_reads_the_same(tmp_path):
    trimmed = (line.rstrip("\t").replace("Toy Story", "Toy\xa0Story") for line in LINES)
    assert (
        read_notes(written(tmp_path, "", " ", *trimmed, encoding="utf-8-sig", newline="\r\n"))
        == bundled_notes()
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"funny": "10"}, "funny is '10'"),
        ({"slow": ""}, "all 14 moods or none"),
        ({"for_kids": "maybe"}, "yes, no or empty"),
        ({"logline": "word " * 21}, "more than 20 words"),
        ({"year": ""}, "needs an id, a title and a year"),
        ({"genres": "Action\tDrama"}, "31 cells for 30 columns"),
        ({"subjects": "heist|knitting"}, "no subject 'knitting'"),
        ({"keywords": "a|b|c|d|e|f|g|h|i"}, "at most 6 subjects and 8 keywords"),
        ({"imdb_id": "133093"}, "must look like tt0133093"),
        ({"id": "2571"}, "on an earlier line"),
    ],
)
def test_a_bad_line_is_named(tmp_path, change, message):
    lines = ("\t".join(row.values()) for row in (MATRIX, MATRIX | {"id": "other"} | change))
    with pytest.raises(NotesError, match=f"line 3: .*{message}"):
        read_notes(written(tmp_path, *lines))
