import codecs
import gzip
import json
import subprocess
import sys
from contextlib import suppress

import pytest

from reelpick.catalogue import Movie
from reelpick.catalogue.exports import Entry, ExportError, ExportTooLargeError, faults, read_export
from tests.exports import IMDB_HEADER, LETTERBOXD_HEADER, csv_text, imdb_csv, letterboxd_zip, zipped

ELOISE, NUMBER, ROAD = Movie("", "Éloïse", 2001), Movie("", "1917", 2019), Movie("", 'Salt, "Road"', None)
DIARY = (*LETTERBOXD_HEADER, "Rating", "Rewatch", "Tags", "Watched Date")
PLAIN = "Date,Name,Year,Letterboxd URI\r\n2024-01-01,Éloïse,2001,x\r\n"
MOVIELENS = "movie_id,imdb_id,tmdb_id,rating,average_rating,title\n"


def facts(name, content):
    entries = read_export(name, content.encode() if isinstance(content, str) else content)
    return {entry.movie.title: (entry.watched, entry.rating, entry.watchlist) for entry in entries}


def trakt(title, number, **more):
    return {"movie": {"title": title, "year": 2001, "ids": {"imdb": None, "tmdb": number}}, **more}


def test_a_letterboxd_zip():
    assert read_export("export.zip", letterboxd_zip([ELOISE], {NUMBER: 3.5}, [ROAD, ELOISE])) == [
        Entry(ELOISE, True, None, True),
        Entry(NUMBER, True, 3.5, False),
        Entry(ROAD, False, None, True),
    ]


@pytest.mark.parametrize("folder", ["", "letterboxd-ada/"])
def test_the_current_rating_wins_then_the_latest_and_side_files_do_not_count(folder):
    def diary(*rows):
        return csv_text([DIARY, *(("", title, 2001, "x", stars, "", "", day) for title, stars, day in rows)])

    files = {
        "diary.csv": diary(("A", 1, "2024-01-01"), ("B", 2, "2024-01-02"), ("B", 3, "2020-01-01")),
        "ratings.csv": csv_text([(*LETTERBOXD_HEADER, "Rating"), ("", "A", 2001, "x", 5)]),
        "deleted/diary.csv": diary(("Deleted", 1, "")),
        "orphaned/diary.csv": diary(("Orphaned", 1, "")),
        "likes/films.csv": PLAIN,
        "lists/watched.csv": PLAIN,
        "__MACOSX/._watched.csv": b"\0\5",
    }
    packed = zipped({folder + path: text for path, text in files.items()})
    assert facts("export.zip", packed) == {"A": (True, 5, False), "B": (True, 2, False)}


def test_namesakes_of_one_year_get_neither_rating():
    rows = [(*LETTERBOXD_HEADER, "Rating"), ("", "A", 2001, "x", 5), ("", "A", 2001, "y", 1)]
    assert facts("ratings.csv", csv_text(rows)) == {"A": (True, None, False)}


@pytest.mark.parametrize(
    ("name", "wanted"),
    [("watchlist (1).csv", True), ("Copy of Watched.CSV", False), ("C:\\watched\\watchlist.csv", True)],
)
def test_the_name_tells_watched_from_watchlist(name, wanted):
    assert facts(name, PLAIN) == {"Éloïse": (not wanted, None, wanted)}


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac-roman", "cp850"])
def test_resaved_by_a_spreadsheet(separator, encoding):
    rows = [
        (*LETTERBOXD_HEADER, "Rating"),
        ("01.03.2024", "Amélia", "2001,0", "x", "4,5"),
        ("01.03.2024", "1917", "2.019", "x", "3"),
        ("",) * 5,
    ]
    assert read_export("ratings.csv", csv_text(rows, separator).encode(encoding)) == [
        Entry(Movie("", "Amélia", 2001), True, 4.5, False),
        Entry(NUMBER, True, 3, False),
    ]


def test_imdb_ratings():
    movie = Movie("", "Éloïse", 2001, imdb_id="tt0000011")
    assert read_export("3f2a.csv", imdb_csv({movie: 3.5})) == [Entry(movie, True, 3.5, False)]


def imdb_of(*types, title="Titel"):
    rows = [(f"tt{n}", 8, "", title, "Title", "", sort, "", "", 2001) for n, sort in enumerate(types, 1)]
    return csv_text([IMDB_HEADER, *rows])


def test_imdb_series_never_become_movies():
    series = ("TV Series", "tvEpisode", "Épisode télévisé", "Fernsehserie", "Miniserie", "Video Game")
    entries = read_export("x.csv", imdb_of("Película", "TV Movie", "टीवी एपिसोड", *series).encode())
    assert [(entry.movie.year, entry.movie.other_titles) for entry in entries] == [
        (2001, ("Title",)),
        (2001, ("Title",)),
        (None, ("Title",)),  # so that only its id can match
    ]


def test_ids_survive_an_unknown_code_page():
    (entry,) = read_export("x.csv", imdb_of("Movie", title="Соляная дорога").encode("cp1251"))
    assert (entry.movie.imdb_id, entry.rating) == ("tt0000001", 4)


def test_imdb_lists_and_early_ratings():
    watchlist = (
        "Position,Const,Created,Title,Year,Your Rating,Date Rated\n1,tt1,,A,2001,,\n2,tt2,,B,2001,7,\n"
    )
    assert facts("x.csv", watchlist) == {"A": (False, None, True), "B": (True, 3.5, True)}
    early = '"position","const","Title","Title type","You rated"\n"1","tt1","A","Feature Film","1"\n'
    assert facts("x.csv", early) == {"A": (True, 0.5, False)}


@pytest.mark.parametrize("imdb", ["0012345", "12345", "12345.0", '"12,345"'])
def test_movielens(imdb):
    text = f'{MOVIELENS}7,{imdb},,4.5,3.9,"Road, The (La Route) (1999)"\n8,1,1,-1.0,3,Hidden (2000)\n'
    movie = Movie("7", "The Road", 1999, (), ("La Route",), "tt0012345")
    assert read_export("x.csv", text.encode()) == [Entry(movie, True, 4.5, False)]


@pytest.mark.parametrize("folder", ["", "ada/watched/"])
def test_trakt(folder):
    episode = {"type": "episode", "episode": {"title": "Pilot"}, "show": {"title": "Show"}}
    files = {
        "ratings-movies-1.json": [trakt("A", 1, rating=9)],
        "watched-movies.json": [trakt("A", 1), trakt("B", 2)],
        "watched-history-2.json": [episode, trakt("C", 3, type="movie")],
        "lists-watchlist.json": [trakt("D", 4), {"type": "show", "show": {"title": "Show"}}],
        "collection-movies.json": [trakt("Owned", 5)],
        "lists-list-9-my-watchlist.json": [trakt("Listed", 6)],
    }
    assert facts("x.zip", zipped({folder + path: json.dumps(items) for path, items in files.items()})) == {
        "A": (True, 4.5, False),
        "B": (True, None, False),
        "C": (True, None, False),
        "D": (False, None, True),
    }


def test_one_file_of_trakt():
    content = codecs.BOM_UTF8 + json.dumps([trakt("A\ud800", 1, rating=2)]).encode()
    assert read_export("mine.json", content) == [Entry(Movie("", "A?", 2001, tmdb_id=1), True, 1, False)]
    assert facts("lists-watchlist (1).json", json.dumps([trakt("A", 1)])) == {"A": (False, None, True)}


@pytest.mark.parametrize(
    "content",
    [
        b"\x89PNG\r\n\x1a\n\0\0\xff\xfe",
        b"%PDF-1.7",
        b"userId,movieId,rating\n1,2,3\n",
        b'{"a": 1}',
        gzip.compress(PLAIN.encode(), mtime=0),
        zipped({"xl/workbook.xml": "<a/>"}),
    ],
    ids=range(6),
)
def test_another_kind_is_told_what_works(content):
    with pytest.raises(ExportError, match=r"Letterboxd.*IMDb.*MovieLens.*Trakt"):
        read_export("upload", content)


BROKEN = {
    "is empty": ("watched.csv", b""),
    "lists no movies": ("x.csv", imdb_of("TV Series").encode()),
    "Name it watched.csv or watchlist.csv": ("films.csv", PLAIN.encode()),
    "zip is cut off": ("x.zip", letterboxd_zip([ELOISE])[:-30]),
    "line 2: the rating '9' is not": ("x.csv", f"{MOVIELENS}1,1,1,9,3,A\n".encode()),
    "line 3: a quote opens": ("watched.csv", f'{PLAIN}2024,"Cut'.encode()),
    "line 3: expected 4 columns": ("watched.csv", f"{PLAIN}2024,Cut".encode()),
    "CSV UTF-8": ("watched.csv", PLAIN.replace("Éloïse", "Соляная дорога").encode("cp1251")),
    "JSON is damaged": ("watched-movies.json", b'[{"movie": '),
    "nested too deeply": ("watched-movies.json", b"[" * 100_000),
    "entry 1: the movie is not": ("watched-movies.json", b'[{"movie": 3}]'),
}


@pytest.mark.parametrize("cause", BROKEN)
def test_a_broken_file_names_the_cause(cause):
    with pytest.raises(ExportError, match=cause) as raised:
        read_export(*BROKEN[cause])
    assert "--" not in str(raised.value)


def test_no_damage_to_a_zip_crashes_or_changes_a_movie():
    whole = zipped({"watched.csv": PLAIN})
    for at in range(len(whole)):
        for value in 0, 1, 255:
            with suppress(ExportError):
                assert list(facts("x.zip", whole[:at] + bytes([value]) + whole[at + 1 :])) == ["Éloïse"]


@pytest.mark.parametrize(
    ("limit", "value", "named"),
    [
        ("MAX_UNPACKED_BYTES", 2_000, "MB unpacked"),
        ("MAX_MOVIES", 99, "99 movies"),
        ("MAX_ZIP_ENTRIES", 2, "2 files"),
        ("MAX_TABLES", 2, "2 tables"),
        ("MAX_ROWS", 99, "99 rows"),
        ("MAX_VALUES", 99, "99 values"),
    ],
)
def test_limits(monkeypatch, limit, value, named):
    content = letterboxd_zip([Movie("", f"Movie {n}", 2000) for n in range(100)])
    monkeypatch.setattr(faults, limit, value)
    with pytest.raises(ExportTooLargeError, match=named):
        read_export("x.zip", content)


def test_workers_are_spared_the_heavy_libraries():
    code = "import sys, reelpick.catalogue.exports; print({'pyarrow', 'sklearn'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
