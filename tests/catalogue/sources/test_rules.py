"""The stated rules for repeats, unknown movies, twins, links and scales."""

import numpy as np
import pytest

from reelpick.catalogue.sources import read_source
from reelpick.catalogue.sources.stars import stars_of, stray_levels
from tests.catalogue.sources.small_set import refusal, save, save_files

HEADER = "user,movie,rating\n"


def stars_by_id(reading):
    columns = reading.dataset.stars.toarray().T.tolist()
    return {movie.id: column for movie, column in zip(reading.dataset.movies, columns, strict=True)}


def test_repeats_are_averaged_and_the_rest_is_left_out_and_counted(tmp_path):
    ratings = HEADER + "a,1,5\na,1,1\na,1,3\na,2,4\nb,2,2\nb,1,\nb,3,5\nc,9,5\n"
    reading = read_source(save(tmp_path, ratings, "id,title\n1,One\n2,Two\n3,\n"))
    assert stars_by_id(reading) == {"1": [3, 0], "2": [4, 2]}
    summary = reading.summary
    assert (summary.ratings, summary.repeated_ratings, summary.unknown_movie_ratings) == (8, 2, 2)
    assert (summary.empty_ratings, summary.untitled_movies, summary.raters) == (1, 1, 2)


def test_an_id_listed_twice_keeps_its_first_row_and_says_so(tmp_path):
    movies = "id,title\n1,One (1990)\n1,One (1990)\n2,Two\n1,Other (1991)\n"
    reading = read_source(save(tmp_path, HEADER + "a,1,5\n", movies))
    assert [movie.title for movie in reading.dataset.movies] == ["One", "Two"]
    assert reading.summary.duplicate_movies == 2
    assert "line 5: kept 'One' for id '1'" in reading.summary.notes[0]


def test_twins_merge_only_when_all_that_is_known_agrees(tmp_path):
    movies = [
        ["id", "title", "genres", "imdb"],
        *([id_, title, "Drama", ""] for id_, title in [(10, "The Twin (1990)"), (9, "Twin, The (1990)")]),
        [3, "The Twin (1990)", "Horror", ""],
        [4, "The Twin (2015)", "Drama", ""],
        *([id_, "No Year", "Drama", ""] for id_ in (5, 6)),
        *([id_, "Linked (2000)", "Drama", id_] for id_ in (7, 8)),
    ]
    source = save(tmp_path, HEADER + "a,9,5\na,10,4\nb,10,1\n", movies)
    merged = read_source(source)
    assert sorted(stars_by_id(merged)) == list("3456789")
    assert stars_by_id(merged)["9"] == [4.5, 1]
    assert (merged.summary.duplicate_movies, merged.summary.repeated_ratings) == (1, 1)
    assert len(read_source(source, merge_twins=False).dataset.movies) == 8


def test_ids_that_differ_in_leading_zeros_stay_apart(tmp_path):
    reading = read_source(save(tmp_path, HEADER + "a,07,5\na,007,1\na,7,3\n", "id,title\n07,A\n007,B\n"))
    assert stars_by_id(reading) == {"07": [5], "007": [1]}


@pytest.mark.parametrize("header", ["movieId,imdbId,tmdbId\n", ""])
def test_links(tmp_path, header):
    links = header + "1,0133093,603.0\n2,12345678,\n3,tt0000042,NA\n9,1,1\n"
    source = save(tmp_path, HEADER + "a,1,5\n", "id,title\n1,A\n2,B\n3,C\n4,D\n", links=links)
    assert [(movie.imdb_id, movie.tmdb_id) for movie in read_source(source).dataset.movies] == [
        ("tt0133093", 603),
        ("tt12345678", None),
        ("tt0000042", None),
        (None, None),
    ]


def test_titles_lose_what_steers_a_terminal(tmp_path):
    source = save(tmp_path, HEADER + "a,1,5\n", 'id,title\n1,"\x1b[31mRed\x1b[0m\xa0 and\n<b>\u202ebold\0"\n')
    assert read_source(source).dataset.movies[0].title == "Red and <b>bold"


@pytest.mark.parametrize(
    ("levels", "stars"),
    [
        ([1, 2, 3, 4, 5], [1, 2, 3, 4, 5]),
        ([3, 4, 4.5, 5], [3, 4, 4.5, 5]),
        ([0.5, 3.7, 5], [0.5, 3.7, 5]),
        ([0, 1, 2, 3, 4], [1, 2, 3, 4, 5]),
        ([-2, -1, 0, 1, 2], [1, 2, 3, 4, 5]),
        ([1, 3.25, 5.5, 7.75, 10], [1, 2, 3, 4, 5]),
        ([0, 1, 5, 10], [0.5, 0.5, 2.5, 5]),
        ([-10, 1.5, 10], [1, 3.3, 5]),
        ([0, 1], [0.5, 5]),
        ([-1, 1], [1, 5]),
        ([1], [5]),
    ],
)
def test_scales(levels, stars):
    values = np.array(levels, float)
    assert not stray_levels(values, np.full(len(levels), 100)).any()
    assert stars_of(values, levels[0], levels[-1]) == pytest.approx(stars, abs=0.001)


def test_rare_ratings_at_the_ends_of_a_scale_are_not_stray():
    assert not stray_levels(np.arange(1.0, 6), np.array([1, 1, 2, 500, 900])).any()
    assert not stray_levels(np.arange(1.0, 11), np.array([1, 5, 9, 50, 90, 200, 300, 90, 9, 1])).any()


def test_a_raters_own_rating_goes_before_the_movies(tmp_path):
    merged = "user_id,movie_id,title,rating,user_rating\na,1,Old Town,3.5,10\na,2,New Sea,8,2\n"
    assert stars_by_id(read_source(save_files(tmp_path, {"ratings.csv": merged}))) == {"1": [5], "2": [1]}


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        ("Genre_Drama,genres_War,is_horror", "1,1,0"),
        ("genreDrama,is War", "1,1"),
        ("genre1,genre2,genre3", "Drama,War,"),
        ("Genre,Genre 2", "Drama,War"),
    ],
)
def test_genres_over_several_columns(tmp_path, names, cells):
    reading = read_source(save(tmp_path, HEADER + "a,1,5\n", f"id,title,{names}\n1,One,{cells}\n"))
    assert reading.dataset.movies[0].genres == ("Drama", "War")


def test_an_id_that_is_imdbs_fills_an_empty_link(tmp_path):
    reading = read_source(save(tmp_path, HEADER + "a,tt0000001,5\n", "id,title,imdb\ntt0000001,One,\n"))
    assert reading.dataset.movies[0].imdb_id == "tt0000001"


def test_an_outside_id_that_two_titles_share_joins_neither(tmp_path):
    movies = "id,title,tmdbId\n1,One,7\n2,Two,7\n3,Three,8\n"
    reading = read_source(save(tmp_path, "user,tmdbId,rating\na,7,1\na,8,5\n", movies))
    assert stars_by_id(reading) == {"1": [0], "2": [0], "3": [5]}
    assert reading.summary.unknown_movie_ratings == 1
    assert "1 TMDB id(s), such as 7" in reading.summary.notes[-1]


@pytest.mark.parametrize(("end", "noted"), [("", True), (",", False)])
def test_a_stray_empty_cell_is_reported_unless_all_rows_end_so(tmp_path, end, noted):
    movies = f"id,title,genres\n1,One,War{end}\n2,Two,War{end}\n3,Good, Bad,\n"
    notes = read_source(save(tmp_path, HEADER + "a,1,5\n", movies)).summary.notes
    assert any("unquoted separator (first at line 4)" in note for note in notes) == noted


@pytest.mark.parametrize("header", ["ref,imdbId", "movieId,movieId"])
def test_a_fault_in_the_links_names_no_option_since_they_have_none(tmp_path, header):
    message = refusal(save(tmp_path, links=f"{header}\n2,77\n5,88\n"))
    assert "links.csv" in message
    assert "rename" in message
    assert "--" not in message.partition("links.csv")[2]
