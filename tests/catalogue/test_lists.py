"""Lists other than the sites' own exports of ratings: how they are read, and which movies they find."""

import json

import pytest

from reelpick.catalogue import Movie
from reelpick.catalogue.exports import ExportError, ExportTooLargeError, UnknownKindError, read_export
from reelpick.catalogue.lookup.matching import MovieFinder
from tests.exports import csv_text, letterboxd_zip, zipped

WATCHED, WANTED = (True, None, False), (False, None, True)
IMDB_LIST = "Position,Const,Created,Title,Year,Your Rating\n1,tt0000011,,Harbour,1960,\n"
TRAKT_MOVIE = {"title": "Harbour", "year": 1960, "ids": {"imdb": "tt0000011"}}
UNTOLD = {
    "letterboxd.csv": "Letterboxd list export v7\nDate,Name,Tags,URL,Description\n2025-01-01,Best,,x,\n\n"
    "Position,Name,Year,URL,Description\n1,Harbour,1960,x,\n",
    "list.json": json.dumps([{"listed_at": "2024", "rating": None, "movie": TRAKT_MOVIE}]),
    "collection.json": json.dumps([{"collected_at": "2024", "movie": TRAKT_MOVIE}]),
    "sheet.csv": "My movies\n\nJahr;Titel\n1960;Harbour\n",
    "ages.csv": "Film,Rating,Type,IMDb\nHarbour,PG-13,Musical,7.9\n",
    "column.csv": "Title\nHarbour\n",
    "headless.csv": "Harbour,1960,fine\nHarbour,1960,fine again\n",
    "": "Harbour",
}
MOVIES = (
    Movie("a", "Harbour", 1960, imdb_id="tt0000011"),
    Movie("b", "Twins", 1988),
    Movie("c", "Twins", 2010),
    Movie("d", "The Salt Road", 1999),
    Movie("e", "Owl", 2017),
    Movie("f", "Owl 1984", 2020),
    Movie("g", "Once Upon a Time in Salt", 2001, imdb_id="tt0000022"),
    Movie("h", "The Twins", 2022),
)


def facts(name, text, kind=None):
    return {e.movie.title: (e.watched, e.rating, e.watchlist) for e in read_export(name, text.encode(), kind)}


def found(*wanted):
    return [None if at is None else MOVIES[at].id for at in MovieFinder(MOVIES).find_all(wanted)]


def typed(text):
    return [entry.movie for entry in read_export("", text.encode(), "watched")]


@pytest.mark.parametrize("name", UNTOLD)
def test_a_list_that_does_not_tell_its_kind_asks(name):
    with pytest.raises(UnknownKindError, match=r"watched, or your watchlist\? It does not say for 'Harbour'"):
        facts(name, UNTOLD[name])
    assert facts(name, UNTOLD[name], "watched") == {"Harbour": WATCHED}
    assert facts(name, UNTOLD[name], "watchlist") == {"Harbour": WANTED}


@pytest.mark.parametrize(
    ("name", "kind", "fact", "assumed"),
    [
        ("Check-ins.csv", None, WATCHED, False),
        ("not seen.csv", None, WANTED, False),
        ("shaun_watched.csv", None, WATCHED, False),
        ("MoviesToSee.csv", None, WANTED, False),
        ("unwatched.csv", None, WANTED, False),
        ("watchlist.csv", "watched", WATCHED, False),
        ("3f2a.csv", "watched", WATCHED, False),
        ("3f2a.csv", None, WANTED, True),
    ],
)
def test_an_imdb_list_goes_by_kind_then_by_name(name, kind, fact, assumed):
    (entry,) = read_export(name, IMDB_LIST.encode(), kind)
    assert ((entry.watched, entry.rating, entry.watchlist), entry.assumed) == (fact, assumed)


def test_kind_does_not_overrule_a_zip_and_must_be_one_of_two():
    packed = letterboxd_zip([MOVIES[0]], watchlist=[MOVIES[1]])
    assert [entry.watchlist for entry in read_export("x.zip", packed, "watched")] == [False, True]
    with pytest.raises(ExportError, match="either 'watched' or 'watchlist'"):
        read_export("x.zip", packed, "seen")


def test_only_a_site_that_gives_years_announces_a_movie():
    (listed,) = read_export("x.zip", letterboxd_zip([], watchlist=[Movie("", "Harbour")]))
    (written,) = read_export("", b"Harbour", "watchlist")
    assert (listed.announced, written.announced) == (True, False)


def test_netflix_episodes_are_skipped_in_any_language():
    movies = ["Harbour", "Owl: Part 2", "Owl Wars: Episode IV: Hope"]
    episodes = [
        "Show: Season 1: Pilot",
        "Show: Limited Series: End",
        "Шоу: Сезон 2: Конец",
        "秀：第 1 季：一",
    ]
    rows = [(title, "6/1/25") for title in (*movies, *episodes, *(f"Show: Book One: {c}" for c in "ABC"))]
    assert facts("x.csv", csv_text([("Title", "Date"), *rows])) == dict.fromkeys(movies, WATCHED)


def test_netflix_counts_twenty_minutes_and_no_trailers():
    text = (
        "Profile Name,Duration,Title,Supplemental Video Type\n"
        "A,00:12:00,Harbour,\nA,00:08:10,Harbour,\nA,00:19:00,Owl,\nA,00:25:00,Twins,TRAILER\n"
    )
    packed = zipped(
        {"CONTENT/ViewingActivity.csv": text, **{f"{n}.csv": "Title,Date\nB," for n in range(30)}}
    )
    assert [entry.movie.title for entry in read_export("netflix-report.zip", packed)] == ["Harbour"]


def test_netflix_adds_up_the_seconds_too():
    text = "Duration,Title,Supplemental Video Type\n00:12:50,Harbour,\n00:07:10,Harbour,\n00:19:59,Owl,\n"
    assert facts("x.csv", text) == {"Harbour": WATCHED}


def test_simkl():
    text = (
        "SIMKL_ID,Title,Type,Year,Watchlist,WatchedDate,Rating,TMDB,IMDB\n"
        "1,A,movie,2001,completed,01-02-2025,8,1,tt0000001\n2,B,movie,2001,plantowatch,,,2,\n"
        "3,C,movie,2001,dropped,,,3,\n4,D,tv show,2001,completed,,9,4,tt0000004\n"
        "5,E,anime,2001,completed,,,5,\n"
    )
    assert facts("SimklBackup.csv", text, "watchlist") == {"A": (True, 4, False), "B": WANTED}


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("x.csv", "movie_id,imdb_id,tmdb_id,average_rating,title\n6,11,9,3.9,A (1995)\n", {"A": WANTED}),
        ("x.csv", 'Score, Film Name, Year, Date Rated\n5, "A",1995,\n', {"A": (True, 0.5, False)}),
        ("x.csv", "Title,Rating\nA,4\nB,5\nTotal,9\n", {"A": (True, 4, False), "B": (True, 5, False)}),
        ("x.csv", "Title,Rating\nA,4\nB,9\n", {"A": (True, 2, False), "B": (True, 4.5, False)}),
        ("x.csv", "Title,Rating\nA,4/10\nB,80%\n", {"A": (True, 2, False), "B": (True, 4, False)}),
        ("x.csv", "Movie,Seen?\nA,x\nB,no\n", {"A": WATCHED, "B": WANTED}),
        ("x.csv", "Movie,Seen\nA,1.0\nB,0.0\nC,☐\nD,❌\n", {"A": WATCHED, **dict.fromkeys("BCD", WANTED)}),
        ("to watch.csv", "Title,Rating\nA,8.1\n", {"A": WANTED}),
        ("seen.csv", "imdbID,Note\ntt0000011,\n", {"tt0000011": WATCHED}),
        (
            "seen.csv",
            'Title,Note\nA,\n"B" Side,\nC,"two\nlines"\n',
            dict.fromkeys(["A", '"B" Side', "C"], WATCHED),
        ),
    ],
)
def test_any_table(name, text, expected):
    assert facts(name, text) == expected


def test_a_row_whose_cells_could_name_columns_is_not_the_header():
    text = "Title,Kind,Progress\n" + "".join(f"{title},Movie,Watched\n" for title in "ABC")
    assert facts("x.csv", text, "watched") == dict.fromkeys("ABC", WATCHED)


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("tmdbId\n603\n", (None, 603)),
        ("imdb_id\n0133093\n", ("tt0133093", None)),
        ("imdb_id\ntt0133093\n", ("tt0133093", None)),
    ],
)
def test_a_column_of_ids(text, ids):
    (entry,) = read_export("seen.csv", text.encode())
    assert (entry.movie.imdb_id, entry.movie.tmdb_id) == ids


def test_a_row_is_joined_from_at_most_200_lines():
    def split(lines):
        return "Note,Title\n" + "more\n" * (lines - 1) + "end,Harbour\n"

    assert facts("seen.csv", split(200)) == {"Harbour": WATCHED}
    with pytest.raises(ExportError, match="line 2: expected 2 columns"):
        facts("seen.csv", split(201))


def test_the_cells_that_short_rows_lack_count_towards_the_limit():
    with pytest.raises(ExportTooLargeError, match="3,000,000 values"):
        facts("seen.csv", "Title" + "," * 10_000 + "\n" + "Harbour\n" * 301)


def test_a_slip_in_a_rating_does_not_change_the_scale():
    with pytest.raises(ExportError, match=r"line 32: the rating '45' is not a number from 0\.5 to 5"):
        facts("x.csv", "Title,Rating\n" + "A,4\n" * 30 + "B,45\n")


def test_a_column_of_dates_is_no_list():
    with pytest.raises(ExportError, match="a column named Title"):
        facts("watched.csv", "Date\n6/17/25\n6/18/25\n")


def test_kind_is_for_the_unrated_rows_of_a_sheet():
    text = "Title,Rating\nA,4\nB,\n"
    with pytest.raises(UnknownKindError, match="'B'"):
        facts("x.csv", text)
    assert facts("x.csv", text, "watchlist") == {"A": (True, 4, False), "B": WANTED}


@pytest.mark.parametrize(
    "line",
    [
        *(
            "Harbour",
            "1. Harbour (1960)",
            "12) Harbour 1960",
            "• harbour, 1960",
            "- [x] Harbour [1960] - fine",
        ),
        *("3\tHarbour\t1960", "Harbour – 1960", "tt0000011", "https://m.imdb.com/de/title/tt0000011/?ref_=x"),
        "* [Der Hafen](https://www.imdb.com/title/tt0000011/)",
    ],
)
def test_a_typed_line(line):
    assert found(*typed(f"My movies:\n\n{line}\r\nShow: Season 2\nOwl")) == ["a", "e"]


@pytest.mark.parametrize("title", ["I, Owl", "2001: An Owl", "12 Owls", "(500) Owls", "#Owl", "3.14", "1917"])
def test_a_typed_title_stays_whole(title):
    assert typed(title) == [Movie("", title)]


def test_a_first_line_with_a_year_is_no_heading():
    assert typed("Link (1986)\nOwl") == [Movie("", "Link", 1986), Movie("", "Owl")]
    assert typed("Title (year)\nOwl") == [Movie("", "Owl")]


def test_a_numbered_title_may_be_a_number():
    assert typed("1\t300\t2006\n2\t1917") == [Movie("", "300", 2006), Movie("", "1917")]


def test_a_title_is_not_taken_for_the_mark_of_a_tar_archive():
    assert typed("Owl\n" * 64 + "Mustard") == [Movie("", "Owl"), Movie("", "Mustard")]


@pytest.mark.parametrize("line", ["Harbour (1960), Twins 1988, Owl", "Harbour, 1960; Twins, 1988; Owl"])
def test_one_line_is_split_where_no_title_can_be_cut(line):
    assert found(*typed(line)) == ["a", "b", "e"]


@pytest.mark.parametrize(
    ("title", "id_"),
    [
        *(
            ("Twins", None),
            ("The Twins", "h"),
            ("Twins 2010", "c"),
            ("Salt Road", "d"),
            ("The Harbour", None),
        ),
        *(("Owl 1984", "f"), ("Owl 2017", "e"), ("Owl 2049", None)),
    ],
)
def test_a_title_without_a_year_finds_no_namesake(title, id_):
    assert found(Movie("", title)) == [id_]


def test_a_year_off_is_another_movie_if_the_right_year_is_listed_too():
    assert found(Movie("", "Owl", 2016)) == ["e"]
    assert found(Movie("", "Owl", 2016), Movie("", "Owl", 2017)) == [None, "e"]


@pytest.mark.parametrize(("year", "id_"), [(2001, "g"), (2002, None)])
def test_a_long_title_and_its_year_outweigh_a_changed_id(year, id_):
    assert found(Movie("", "Once Upon a Time in Salt", year, imdb_id="tt0000099")) == [id_]
