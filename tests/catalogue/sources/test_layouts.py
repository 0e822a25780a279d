"""The layouts of public rating sets are read in full, or refused by name."""

import gzip
import io
import tarfile

import pyarrow as pa
import pytest
from pyarrow import parquet

from reelpick.catalogue.sources import Hints, read_source
from reelpick.catalogue.tables.cells import parse_genres, without_entities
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

FEW = "user,movie,rating\na,1,5\n"
GENRE_ROWS = [[id_, genre] for id_, _, genres in MOVIES[1:] for genre in genres.split("|")]


def listed(source):
    return {m.id: (m.title, m.year, m.genres) for m in read_source(source).dataset.movies}


def as_parquet(rows):
    stream = io.BytesIO()
    parquet.write_table(pa.table(list(map(list, zip(*rows[1:], strict=True))), names=rows[0]), stream)
    return stream.getvalue()


TYPED_RATINGS = changed(changed(RATINGS, 1, int), 2, float)
READ = {
    "Parquet": {
        "ratings.parquet": as_parquet(TYPED_RATINGS),
        "movies.parquet": as_parquet(changed(MOVIES, 2, lambda genres: genres.split("|"))),
    },
    "parts": {
        "ratings.csv/_SUCCESS": "",
        "ratings.csv/part-00000-a.csv": "",
        "ratings.csv/part-00001-a.csv": table(RATINGS[:200]).rstrip(),
        "ratings.csv/part-00002-a.csv.gz": gzip.compress(table([RATINGS[0], *RATINGS[200:]]).encode()),
        "movies/part-00000": MOVIES[1:9],
        "movies/part-00001": MOVIES[9:],
    },
    "Parquet parts": {
        "out/part-0.snappy.parquet": as_parquet(TYPED_RATINGS[:99]),
        "out/part-1.snappy.parquet": as_parquet([RATINGS[0], *TYPED_RATINGS[99:]]),
        "movies.csv": MOVIES,
    },
    "RecBole": {
        "set.inter": bare(
            [["user_id:token", "item_id:token", "rating:float", "t:float"], *RATINGS[1:]], "\t"
        ),
        "set.item": "item_id:token\tmovie_title:token_seq\tclass:token_seq\n"
        + bare(MOVIES[1:], "\t").replace("|", " "),
    },
    "a table of genres": {
        "ratings.csv": RATINGS,
        "movies.csv": [row[:2] for row in MOVIES],
        "genres.csv": "id,genre\n2,Western\n",
        "movie_genres.csv": [["movieID", "genre"], *GENRE_ROWS],
    },
    "a row for each genre": {
        "ratings.csv": RATINGS,
        "movies.csv": [MOVIES[0], *([i, title, g] for i, title, gs in MOVIES[1:] for g in gs.split("|"))],
    },
    "unquoted commas in the titles": {
        "ratings.csv": RATINGS,
        "movies.csv": bare([[id_, genres, title] for id_, title, genres in MOVIES[1:]], ","),
    },
    "unquoted commas in the genres": {
        "ratings.csv": RATINGS,
        "movies.csv": table(MOVIES).replace("|", ","),
    },
    "unquoted commas in a remark": {
        "ratings.csv": bare(with_cell(RATINGS, 9, 3, "good, really"), ","),
        "movies.csv": MOVIES,
    },
}


@pytest.mark.parametrize("layout", READ)
def test_layouts_that_are_read(tmp_path, clean, layout):
    reading = read_source(save_files(tmp_path / "set", READ[layout]))
    assert (content(reading), reading.summary.duplicate_movies) == (clean, 0)
    assert content(read_source(save_zip(tmp_path / "set.zip", READ[layout]))) == clean


WIDE = [["user", *range(1, 12)], *([f"u{n}", *((n * m) % 6 or "" for m in range(1, 12))] for n in range(9))]
REFUSED = [
    ("ratings.csv", "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n", "Git LFS pointer"),
    ("ratings.csv", WIDE, "wide matrix"),
    ("ratings.csv", WIDE[1:], "wide matrix"),
    ("ratings.csv", bare(RATINGS, "~"), "separated by '~'"),
    ("ratings.jsonl", '{"user": 1, "movie": 2, "rating": 3}\n', "JSON Lines"),
    ("ratings.txt", '[\n  {"user": 1, "movie": 2, "rating": 3}]', "JSON"),
    ("data_1.txt", "2:\n7,4,2005-01-01\n", "in blocks"),
    ("ratings.csv.zip", b"PK\x03\x04", "unpack a zip"),
    ("ratings.tar", tarfile.TarInfo("ratings.csv").tobuf(), "this is an archive"),
    ("ratings.tar", tarfile.TarInfo("ratings.csv").tobuf(tarfile.GNU_FORMAT), "unpack it"),
    ("ratings.parquet", as_parquet(RATINGS)[:-20], "Parquet file is damaged"),
]


@pytest.mark.parametrize(("name", "ratings", "cause"), REFUSED, ids=[cause for *_, cause in REFUSED])
def test_other_layouts_are_named(tmp_path, name, ratings, cause):
    assert cause in refusal(save_files(tmp_path, {name: ratings, "movies.csv": MOVIES}))


def test_an_unknown_separator_is_named_though_the_genres_hold_a_known_one(tmp_path):
    movies = bare([[n, f"Tale {n}", "Action|Drama"] for n in "123456"], "#")
    assert "separated by '#'" in refusal(save(tmp_path, movies=movies))


@pytest.mark.parametrize("code", ["-1", "-1.0", "NA", "NaN", "\\N", "null"])
@pytest.mark.parametrize("header", [0, 1])
def test_codes_for_unrated(tmp_path, code, header):
    rows = changed(RATINGS, 2, lambda rating: code if rating == "3.5" else rating)
    summary = read_source(save(tmp_path, rows[header:])).summary
    assert (summary.ratings, summary.scale) == (540, (0.5, 5))
    assert summary.empty_ratings == sum(row[2] == "3.5" for row in RATINGS)


def test_a_stated_scale_makes_minus_one_a_rating(tmp_path):
    source = save(tmp_path, with_cell(RATINGS, 9, 2, "-1"))
    assert read_source(source, hints=Hints(scale=(-1, 5))).summary.empty_ratings == 0
    assert read_source(source, hints=Hints(scale=(0.5, 5))).summary.empty_ratings == 1


@pytest.mark.parametrize(
    "titles",
    [['"Open', "Between", 'Single 12"'], ["One", "Two", '"Open'], ['"Open', '"Again', 'Both"']],
)
def test_stray_quotes_between_tabs_are_text(tmp_path, titles):
    movies = "id\ttitle\tyear\n" + "".join(f"{n}\t{title}\t1990\n" for n, title in enumerate(titles, 1))
    assert listed(save(tmp_path, FEW, movies)) == {str(n): (t, 1990, ()) for n, t in enumerate(titles, 1)}


def test_stray_quotes_swallow_no_cell_and_no_row(tmp_path):
    movies = 'id\ttitle\tnote\tyear\n1\t"Open\tOn 12"\t1990\n2\t"Two\nLines"\t"a\tb"\t1991\n'
    assert listed(save(tmp_path, FEW, movies)) == {"1": ('"Open', 1990, ()), "2": ("Two Lines", 1991, ())}
    movies = 'id,title,year\n1,"Open,1990\n2,Between,1991\n3,Single 12",1992\n'
    assert "line 2: a quote opens" in refusal(save(tmp_path, FEW, movies))


def test_a_review_of_several_lines_is_one_cell(tmp_path, clean):
    ratings = with_cell(RATINGS, 9, 3, "Good\nlong, slow, sad, and true")
    assert content(read_source(save(tmp_path, ratings))) == clean


def test_a_split_row_is_joined_and_short_rows_are_not(tmp_path):
    movies = (
        "id,title,plot,year\n1,One,It starts\nand goes\nand ends,1990\n2,Two\n3,Three,Short\n4,Four,x,1994\n"
    )
    source = save(tmp_path, FEW, movies)
    assert [movie[:2] for movie in listed(source).values()] == [
        ("Four", 1994),
        ("One", 1990),
        ("Three", None),
        ("Two", None),
    ]
    assert read_source(source).summary.notes == (
        "movies.csv: 1 row(s) split by a line break, joined again (first at line 2)",
    )


def test_a_rare_scrap_is_left_out_unless_the_file_ends_in_it(tmp_path):
    rows = table(RATINGS) + "and so on\n" + table(RATINGS[1:])
    summary = read_source(save(tmp_path, rows)).summary
    assert summary.ratings == 1080
    assert summary.notes == ("ratings.csv: 1 line(s) with too few cells, left out (first at line 542)",)
    assert "line 1083: expected 4 columns" in refusal(save(tmp_path, rows + "more\n"))
    assert "line 1082: expected 4 columns" in refusal(save(tmp_path, table(RATINGS + RATINGS[1:]) + "31,2"))


@pytest.mark.parametrize(
    ("column", "cell", "year", "genres"),
    [
        ("year_released", "1990", 1990, ()),
        ("premiered", "Spring 1990", 1990, ()),
        ("jaar", "1990", 1990, ()),
        ("release_date", "19900521", 1990, ()),
        ("year_watched", "2020", None, ()),
        ("soort", "Drama", None, ("Drama",)),
        ("main_genre", "Mecha", None, ("Mecha",)),
        ("genre_drama", "True", None, ("Drama",)),
    ],
)
def test_years_and_genres_under_other_names(tmp_path, column, cell, year, genres):
    assert listed(save(tmp_path, FEW, f"id,title,{column}\n1,One,{cell}\n")) == {"1": ("One", year, genres)}


def test_years_in_their_own_table(tmp_path):
    others = {"awards": "movieId,year,prize\n1,2020,Gold\n", "years": "movieId,year\n1,1991\n1,1990\n"}
    assert listed(save(tmp_path, FEW, "id,title\n1,One\n", **others)) == {"1": ("One", 1990, ())}


def test_a_date_without_a_century_is_noted(tmp_path):
    summary = read_source(save(tmp_path, FEW, "id,title,release_date\n1,One,03-Feb-25\n")).summary
    assert summary.notes == ("movies.csv: 1 date(s) gave no year of four digits (line 2: '03-Feb-25')",)
    assert (summary.movies_without_year, summary.movies_without_genres) == (1, 1)


def test_spaces_part_genres_only():
    assert parse_genres("Science Fiction Family Children's") == ("Sci-Fi", "Family", "Children")
    assert parse_genres("Romantic Comedy") == ("Romantic Comedy",)


def test_html_entities(tmp_path):
    movies = "id,title,genre\n1,&quot;Tom&#039;s&#x21;&quot; &amp;amp; Ren&eacute; (1990),Kids &amp; Pets\n"
    assert listed(save(tmp_path, FEW, movies)) == {"1": ('"Tom\'s!" & René', 1990, ("Kids & Pets",))}
    assert without_entities("This&nothing; R&B") == "This&nothing; R&B"
