"""What is broken, ambiguous or too large gets one message with its file, line and cause."""

import gzip
import struct
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reelpick.catalogue.sources import Hints, SourceError, read_source
from reelpick.catalogue.tables import faults, text
from tests.catalogue.sources.small_set import (
    MOVIES,
    RATINGS,
    bare,
    changed,
    content,
    refusal,
    save,
    save_files,
    save_zip,
    table,
    with_cell,
)

BAD_RATINGS = [
    *(
        (with_cell(RATINGS, 300, 2, cell), f"line 300: the rating '{cell}' is not a number")
        for cell in ("great", "inf", "#DIV/0!", "4 stars")
    ),
    (with_cell(RATINGS, 300, 2, "\x1b[2J"), r"line 300: the rating '\x1b[2J'"),
    (with_cell(RATINGS[1:], 1, 2, "great"), "line 1: the rating 'great'"),
    (bare(with_cell(RATINGS[1:], 300, 2, "great"), "::"), "line 300: the rating 'great'"),
    ("# hi\r\n\r\n" + table(with_cell(RATINGS, 300, 2, "x"), end="\r\n\r\n"), "line 601: the rating 'x'"),
    (with_cell(with_cell(RATINGS, 5, 3, "a\nb\nc"), 300, 2, "x"), "line 302: the rating 'x'"),
    *(
        (with_cell(RATINGS, 300, 2, cell), f"line 300: the rating {cell} is outside")
        for cell in ("45", "7", "-2", "999")
    ),
    (changed(RATINGS, 2, lambda rating: "99" if rating == "1.0" else rating), "the rating 99 is outside"),
    (changed(RATINGS, 2, lambda rating: "-2" if rating == "1.0" else rating), "the rating -2 is outside"),
    (with_cell(RATINGS, 300, 0, ""), "line 300: the row has no user id"),
    (with_cell(RATINGS, 300, 0, "1.23457E+15"), "line 300: a spreadsheet has rounded the id"),
    (with_cell(RATINGS, 300, 0, "x" * 201), "line 300: the id 'xxx"),
    ([*RATINGS, ["Total", "", "1620", ""]], "line 542: the row has no movie id"),
    (table(RATINGS) + "31,2", "line 542: expected 4 columns, found 2"),
    (bare(with_cell(RATINGS, 300, 2, "3,5"), ","), "line 300: expected 4 columns, found 5"),
    (bare(changed(RATINGS, 2, lambda rating: rating.replace(".", ",")), ","), "line 2: expected 4 columns"),
    (bare(with_cell(with_cell(RATINGS, 300, 3, '"so'), 305, 3, '"so'), ","), "line 300: a quote opens"),
    ([[user, movie, when] for user, movie, _, when in RATINGS], "line 1: found no rating column"),
    ([[*row, row[2]] for row in RATINGS], "line 1: two columns are named 'rating'"),
    (changed(RATINGS, 1, lambda movie: f"m{movie}"), "line 2: no rating is of a listed movie"),
    (changed(RATINGS, 2, lambda _: ""), "line 2: the rating column is empty"),
    ([[f"u{user}", movie, when] for user, movie, _, when in RATINGS[1:]], "any rating, only a time"),
    (bare(RATINGS[1:], ",").replace(".", ","), "a decimal comma has split the rating"),
    (RATINGS[:1], "it has no ratings"),
    ("", "the file is empty"),
    ("<html>Not found</html>", "this is a web page"),
    ("Not found", "line 1: expected the columns user, movie, rating"),
    (b"PK\x03\x04 a workbook", "not a text table"),
    (table(RATINGS).encode("utf-16")[:-1], "line 541: this is not utf-16 text"),
    (gzip.compress(table(RATINGS).encode())[:-99], "damaged or cut off"),
]


@pytest.mark.parametrize("block_size", [text.BLOCK_SIZE, 500])
@pytest.mark.parametrize(("ratings", "cause"), BAD_RATINGS, ids=[cause for _, cause in BAD_RATINGS])
def test_bad_ratings(tmp_path, monkeypatch, ratings, cause, block_size):
    monkeypatch.setattr(text, "BLOCK_SIZE", block_size)
    message = refusal(save(tmp_path, ratings))
    assert message.startswith(str(tmp_path / "ratings.csv"))
    assert cause in message


BAD_MOVIES = [
    (bare(MOVIES, ","), "line 2: expected 3 columns, found 4"),
    (table(MOVIES) + '200,"Cut, Th', "line 38: a quote opens"),
    (with_cell(MOVIES, 9, 0, ""), "line 9: the movie 'Feature 7 (1957)' has no id"),
    (with_cell(MOVIES, 9, 1, "x" * 1001), "line 9: the title is longer"),
    ([[row[0], row[2]] for row in MOVIES], "line 1: found no title column"),
    (changed(MOVIES, 1, lambda _: ""), "no movie with a title"),
    (
        table(MOVIES).encode() + "200,Café,Drama".encode("cp1252"),
        "line 38: '200,Caf\ufffd,Drama' is not UTF-8",
    ),
    ([[str(n), *row] for n, row in enumerate(MOVIES[1:])], "which column holds the id"),
]


@pytest.mark.parametrize(("movies", "cause"), BAD_MOVIES, ids=[cause for _, cause in BAD_MOVIES])
def test_bad_movies(tmp_path, movies, cause):
    message = refusal(save(tmp_path, movies=movies))
    assert message.startswith(str(tmp_path / "movies.csv"))
    assert cause in message


def test_bad_link(tmp_path):
    source = save(tmp_path, links="movieId,imdbId,tmdbId\n2,1,1\n5,2,<b>\n")
    assert "links.csv, line 3: '<b>' is not an id of TMDB" in refusal(source)


@pytest.mark.parametrize(
    ("encoding", "title"),
    [
        ("cp1251", "Белое солнце"),
        ("cp1250", "Człowiek z żelaza"),
        ("cp1250", "Ostře sledované vlaky"),
        ("cp1253", "Κυνόδοντας"),
        ("cp1254", "Kış Uykusu"),
        ("cp932", "七人の侍"),
        ("gbk", "花样年华"),
        ("cp949", "기생충"),
        ("mac-roman", "Amélie à Paris"),
        ("cp850", "Amélie"),
    ],
)
def test_other_code_pages_need_naming(tmp_path, encoding, title):
    source = save(tmp_path, movies=table(with_cell(MOVIES, 2, 1, title)).encode(encoding))
    assert "movies.csv, line 2: the text is neither UTF-8 nor Western" in refusal(source)
    assert title in [
        movie.title for movie in read_source(source, hints=Hints(encoding=encoding)).dataset.movies
    ]


@pytest.mark.parametrize(
    "title",
    [
        "8½",
        "Alien³",
        "WALL·E",
        "¡Átame!",
        "Größe",
        "Cœur – l’été…",
        "Coração",
        "Røde Å",
        "Ça",
        "Così è",
        "Yö",
        "30° à l'ombre",
    ],
)
def test_western_text_needs_no_option(tmp_path, title):
    source = save(tmp_path, movies=table(with_cell(MOVIES, 2, 1, title)).encode("cp1252"))
    assert title in [movie.title for movie in read_source(source).dataset.movies]


def test_a_stated_scale_settles_a_stray_rating(tmp_path):
    source = save(tmp_path, with_cell(RATINGS, 300, 2, "10"))
    assert "--scale" in refusal(source)
    assert read_source(source, hints=Hints(scale=(0.5, 10))).summary.scale == (0.5, 10)
    assert "line 300: the rating 10 is outside the given scale" in refusal(source, scale=(0.5, 5))


def test_id_columns_that_both_fit_the_movies_need_naming(tmp_path, clean):
    rows = [[movie, str(3 * int(user) + 2), rating] for user, movie, rating, _ in RATINGS[1:]]
    source = save(tmp_path, rows, [*MOVIES, ["500", "Unrated", ""]])
    assert "which column holds the user and which the movie" in refusal(source)
    assert read_source(source, hints=Hints(ratings_columns=("movie", "user", "rating"))).summary.raters == 30


@pytest.mark.parametrize(
    ("hints", "cause"),
    [
        ({"encoding": "klingon"}, "not a known encoding"),
        ({"encoding": "base64"}, "not a known encoding"),
        ({"scale": (5, 1)}, "the lowest rating, then the highest"),
        ({"ratings_columns": ("user", "movie")}, "does not name the rating column"),
        ({"movies_columns": ("id", "-", "-", "title")}, "names 4 columns, and the table has 3"),
        ({"ratings": "other.csv"}, "found no other.csv"),
    ],
)
def test_bad_hints(tmp_path, hints, cause):
    assert cause in refusal(save(tmp_path), **hints)


def test_missing_and_competing_files(tmp_path, clean):
    assert "no such folder or zip" in refusal(tmp_path / "nothing")
    assert "no table of movies" in refusal(save_files(tmp_path / "a", {"ratings.csv": RATINGS}))
    assert "sheets as CSV" in refusal(save_files(tmp_path / "b", {"ratings.xlsx": b"PK"}))
    assert "give the folder" in refusal(tmp_path / "a" / "ratings.csv")
    save(tmp_path / "two" / "old", RATINGS[:99], MOVIES[:9])
    save(tmp_path / "two" / "new")
    assert "new/ratings.csv, old/ratings.csv; choose one with --ratings" in refusal(tmp_path / "two")
    assert content(read_source(tmp_path / "two", hints=Hints(ratings="new/ratings.csv"))) == clean


def patched(path, offset, layout, value):
    """Changes a field in the zip's directory entry of its first file."""
    data = bytearray(path.read_bytes())
    struct.pack_into(layout, data, data.index(b"PK\x01\x02") + offset, value)
    path.write_bytes(data)
    return path


def test_broken_zips(tmp_path):
    path = tmp_path / "set.zip"
    whole = save_zip(path).read_bytes()
    path.write_bytes(whole[: len(whole) // 2])
    assert refusal(path) == f"{path}: the zip is cut off or damaged; download or pack it again"
    path.write_bytes(whole[:500] + b"\xff" * 9 + whole[509:])
    assert "set.zip/ratings.csv: the packed data is damaged" in refusal(path)
    assert "cut off or damaged" in refusal(patched(save_zip(path), 46, "B", 0))  # a file without a name
    assert "password" in refusal(patched(save_zip(path), 8, "<H", 1))
    assert "unusual compression" in refusal(save_zip(path, compression=zipfile.ZIP_BZIP2))


def test_unpacked_size_limit(tmp_path, monkeypatch):
    assert "limit of 4 GB" in refusal(patched(save_zip(tmp_path / "stated.zip"), 24, "<I", 4_100_000_000))
    monkeypatch.setattr(faults, "MAX_UNPACKED_BYTES", 100_000)
    large = table(RATINGS[1:] * 20)
    packed = gzip.compress(large.encode())
    assert len(packed) < 100_000
    assert "unpacked size" in refusal(save(tmp_path / "gzip", packed))
    assert "unpacked size" in refusal(
        save_zip(tmp_path / "nested.zip", {"ratings.gz": packed, "movies": MOVIES})
    )
    lying = patched(
        save_zip(tmp_path / "lying.zip", {"ratings.csv": large, "movies.csv": MOVIES}), 24, "<I", 900
    )
    assert "damaged" in refusal(lying)


@pytest.mark.parametrize("end", ["\n", "\r"])
def test_row_and_line_limits(tmp_path, monkeypatch, end):
    assert "line 2: the line is longer" in refusal(
        save(tmp_path, f"user,movie,rating{end}" + "0" * 2_100_000)
    )
    monkeypatch.setattr(faults, "MAX_MOVIE_LINES", 30)
    assert "movies.csv: it has more than the limit of 30 rows" in refusal(save(tmp_path))
    monkeypatch.setattr(faults, "MAX_RATING_LINES", 500)
    assert "ratings.csv: it has more than the limit of 500 rows" in refusal(
        save(tmp_path, table(RATINGS, end=end))
    )


PIECES = st.sampled_from(
    [*(bytes([b]) for b in b',;\t|"# \n\r\0-.1a\xe9'), b"::", b"title", b"rating", b"\xff\xfe"]
)
EDITS = st.lists(
    st.tuples(st.integers(0, 200), st.integers(0, 200), st.lists(PIECES, max_size=6)), max_size=4
)


@settings(max_examples=100, deadline=None, derandomize=True)
@given(EDITS, EDITS, st.integers(0, 1))
def test_damage_is_read_or_refused_and_never_crashes(tmp_path_factory, ratings_edits, movies_edits, header):
    def damaged(rows, edits):
        data = table(rows[header:12]).encode()
        for start, length, pieces in edits:
            data = data[:start] + b"".join(pieces) + data[start + length :]
        return data

    source = save(
        tmp_path_factory.getbasetemp() / "damage",
        damaged(RATINGS, ratings_edits),
        damaged(MOVIES, movies_edits),
    )
    with suppress(SourceError):
        stars = read_source(source).dataset.stars.data
        assert 0.5 <= stars.min() <= stars.max() <= 5
