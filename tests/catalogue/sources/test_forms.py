"""However the small set is saved, it reads the same."""

import csv
import gzip
import itertools
import random
import unicodedata

import pytest

from reelpick.catalogue.sources import Hints, read_source
from reelpick.catalogue.tables import text
from tests.catalogue.sources.small_set import (
    MOVIES,
    RATINGS,
    bare,
    changed,
    content,
    save,
    save_files,
    save_zip,
    table,
)


def shuffled(rows):
    return [rows[0], *random.Random(1).sample(rows[1:], len(rows) - 1)]


def renamed(rows, change):
    return [[change(name) for name in rows[0]], *rows[1:]]


FORMS = {
    **{
        encoding: lambda rows, encoding=encoding: table(rows).encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "latin-1")
    },
    "decomposed accents": lambda rows: unicodedata.normalize("NFD", table(rows)),
    "semicolons": lambda rows: table(rows, ";"),
    "tabs": lambda rows: table(rows, "\t"),
    "tabs without quoting": lambda rows: bare(rows, "\t"),
    "bars": lambda rows: table(rows, "|"),
    "double colons": lambda rows: bare(rows, "::"),
    "Excel's Unicode text": lambda rows: table(rows, "\t", "\r\n").encode("utf-16"),
    "CRLF": lambda rows: table(rows, end="\r\n"),
    "CR": lambda rows: table(rows, end="\r"),
    "CRCRLF": lambda rows: table(rows, end="\r\r\n"),
    "mixed line ends": lambda rows: (
        table(rows[:9], end="\r\n") + table(rows[9:20], end="\r") + table(rows[20:])
    ),
    "no last line end": lambda rows: table(rows).rstrip(),
    "DOS end of file": lambda rows: table(rows) + "\x1a",
    "all quoted": lambda rows: table(rows, quoting=csv.QUOTE_ALL),
    "spaces around quotes": lambda rows: table(rows, "\t", quoting=csv.QUOTE_ALL).replace("\t", " , "),
    "backslashed quotes": lambda rows: table(rows).replace('"""Open""', r'"\"Open\"'),
    "no header": lambda rows: rows[1:],
    "no header, semicolons": lambda rows: table(rows[1:], ";"),
    "no header, double colons": lambda rows: bare(rows[1:], "::"),
    "no header, reversed": lambda rows: [row[::-1] for row in rows[1:]],
    "no header, title above": lambda rows: "My export, second try\n\n" + table(rows[1:]),
    "numbered header": lambda rows: [list(range(len(rows[0]))), *rows[1:]],
    "unknown names": lambda rows: [list("abcd")[: len(rows[0])], *rows[1:]],
    "capitals": lambda rows: renamed(rows, str.upper),
    "snake case": lambda rows: renamed(rows, lambda name: name.replace("Id", "_id")),
    "words": lambda rows: renamed(rows, lambda name: name.replace("Id", " ID ").replace("movie", "Film")),
    "typed names": lambda rows: renamed(rows, lambda name: f"{name}:token"),
    "header as a comment": lambda rows: "# " + table([row[::-1] for row in rows]),
    "comment header, other separator": lambda rows: f"# {', '.join(rows[0])}\n" + table(rows[1:], "\t"),
    "reversed": lambda rows: [row[::-1] for row in rows],
    "shuffled": shuffled,
    "index column": lambda rows: [[n - 1 if n else "", *row] for n, row in enumerate(rows)],
    "row numbers": lambda rows: [[n or "#", *row] for n, row in enumerate(rows)],
    "notes column": lambda rows: [[*rows[0], "note"], *([*row, 'Say "hi",\n#twice'] for row in rows[1:])],
    "notes first": lambda rows: [
        ["remark", *rows[0]],
        *(["#1" * (n % 2), *r] for n, r in enumerate(rows[1:])),
    ],
    "empty last cells left off": lambda rows: [[*rows[0], "remark"], *rows[1:]],
    "trailing separators": lambda rows: [[*row, "", ""] for row in rows],
    "comments": lambda rows: '# made, by, "hand\n' + table(rows[:9]) + "#1,2,3,4\n" + table(rows[9:]),
    "titles above": lambda rows: "Export,,\nTitle,Our club\nUser,Ann\n,,\n" + table(rows),
    "separator line": lambda rows: "sep=;\n" + table(rows, ";"),
    "empty rows": lambda rows: "\n" + table(rows[:9]) + "\n  \n,,,\n" + table(rows[9:]) + ",,\n\n",
    "ids as floats": lambda rows: changed(rows, 0, lambda id_: f"{id_}.0"),
    "gzip": lambda rows: gzip.compress(table(rows).encode()),
}


def test_the_clean_form_reads_as_written(tmp_path):
    dataset = read_source(save(tmp_path)).dataset
    column = {movie.id: at for at, movie in enumerate(dataset.movies)}
    assert dataset.stars.nnz == len(RATINGS) - 1
    assert all(dataset.stars[int(user) - 1, column[movie]] == float(r) for user, movie, r, _ in RATINGS[1:])
    assert [
        (dataset.movies[column[id_]].title, dataset.movies[column[id_]].year) for id_, *_ in MOVIES[1:8]
    ] == [
        ("La Grande Évasion", 1963),
        ("The Long, Slow Summer", 1971),
        ('"Open" All Night', 2004),
        ("No Year Here", None),
        ("1917", None),
        ("NA", None),
        ("#Online", 2020),
    ]


@pytest.mark.parametrize("block_size", [text.BLOCK_SIZE, 900])
@pytest.mark.parametrize("form", FORMS)
def test_forms(tmp_path, clean, monkeypatch, form, block_size):
    monkeypatch.setattr(text, "BLOCK_SIZE", block_size)
    assert content(read_source(save(tmp_path, FORMS[form](RATINGS), FORMS[form](MOVIES)))) == clean


@pytest.mark.parametrize(
    "ratings",
    [
        table(changed(RATINGS, 2, lambda rating: rating.replace(".", ",")), ";"),
        table(changed(RATINGS, 2, lambda rating: rating.replace(".", ","))[1:], ";"),
        changed(RATINGS, 2, lambda rating: rating.replace(".", ",")),
        changed(RATINGS, 2, lambda rating: f"{float(rating):e}"),
        changed(RATINGS, 3, lambda _: "01/02/2024 9:30"),
        changed(RATINGS, 0, lambda user: f"{user}@example.org"),
        changed(RATINGS, 0, lambda user: f"#{user}"),
        changed(RATINGS, 0, lambda user: {"1": "NA", "2": "null", "3": "004"}.get(user, user)),
        changed(RATINGS, 1, lambda movie: movie.zfill(7)),
        changed(RATINGS, 1, lambda movie: movie.replace("2", "２")),
        [row[:3] for row in RATINGS],
        [[str(n), *row] for n, row in enumerate(RATINGS[1:])],
        [["Customer", "Item", "Stars (0-5)", "When"], *RATINGS[1:]],
        bare(RATINGS[1:], " "),
        bare(RATINGS, "   "),
    ],
    ids=range(15),
)
def test_forms_of_ratings(tmp_path, clean, ratings):
    assert content(read_source(save(tmp_path, ratings))) == clean


@pytest.mark.parametrize("header", [0, 1])
@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_columns_in_any_order(tmp_path, clean, order, header):
    ratings, movies = ([[row[at] for at in order] for row in rows[header:]] for rows in (RATINGS, MOVIES))
    assert content(read_source(save(tmp_path, ratings, movies))) == clean


@pytest.mark.parametrize("header", [0, 1])
@pytest.mark.parametrize(
    "spell", ["tt{:07}".format, "film/é-{}".format, lambda n: "abcdefghij"[n % 10] * (n // 10 + 1)]
)
def test_text_ids(tmp_path, clean, spell, header):
    def respell(id_):
        return spell(int(id_))

    reading = read_source(
        save(tmp_path, changed(RATINGS, 1, respell)[header:], changed(MOVIES, 0, respell)[header:])
    )
    assert content(reading) == clean
    assert {movie.id for movie in reading.dataset.movies} == {respell(row[0]) for row in MOVIES[1:]}


@pytest.mark.parametrize(
    "rescale",
    [
        lambda r: 2 * r,
        lambda r: 20 * r,
        lambda r: r / 5,
        lambda r: r - 3,
        lambda r: 2 * r - 1,
        lambda r: round((r - 0.5) / 4.5, 2),
    ],
)
def test_other_scales(tmp_path, clean, rescale):
    ratings = changed(RATINGS, 2, lambda rating: f"{rescale(float(rating)):g}")
    assert content(read_source(save(tmp_path, ratings))) == clean


@pytest.mark.parametrize(
    "spell",
    [
        lambda g: g.replace("|", ", "),
        str.lower,
        lambda g: str(g.split("|")),
        lambda g: g.replace("Sci-Fi", "Science Fiction"),
    ],
)
def test_genres_spelled_otherwise(tmp_path, clean, spell):
    assert content(read_source(save(tmp_path, movies=changed(MOVIES, 2, spell)))) == clean


def test_a_column_per_genre(tmp_path, clean):
    names = ["Action", "Comedy", "Drama", "Horror", "Romance", "Sci-Fi", "Thriller"]
    movies = [
        ["id", "name", *names],
        *([*row[:2], *(int(name in row[2]) for name in names)] for row in MOVIES[1:]),
    ]
    assert content(read_source(save(tmp_path, movies=movies))) == clean


@pytest.mark.parametrize("header", [0, 1])
def test_no_genres(tmp_path, clean, header):
    _, movies, stars = content(read_source(save(tmp_path, movies=[row[:2] for row in MOVIES[header:]])))
    assert (movies, stars) == ([(title, year, (), others) for title, year, _, others in clean[1]], clean[2])


@pytest.mark.parametrize("header", [0, 1])
def test_the_year_in_a_column(tmp_path, clean, header):
    movies = [["id", "title", "year", "genres"]]
    for id_, title, genres in MOVIES[1:]:
        movies.append(
            [id_, title[:-7], title[-5:-1], genres] if title.endswith(")") else [id_, title, "", genres]
        )
    assert content(read_source(save(tmp_path, movies=movies[header:]))) == clean


LAYOUTS = {
    "wrapper": {"export/v2/ratings.csv": RATINGS, "export/v2/movies.csv": MOVIES},
    "Mac": {
        "set/ratings.csv": RATINGS,
        "set/movies.csv": MOVIES,
        "set/.DS_Store": b"\0\0",
        "set/._ratings.csv": b"\0\5",
        "__MACOSX/set/ratings.csv": b"\0\5",
    },
    "case": {"RATINGS.CSV": RATINGS, "Items.txt": MOVIES, "README.txt": "user movie rating\n"},
    "by header": {"a.csv": RATINGS, "b.csv": MOVIES, "tags.csv": "userId,movieId,tag\n1,2,x\n"},
    "by word": {"movie_ratings (1).csv": RATINGS[1:], "our-films.2024.csv": MOVIES[1:]},
    "backup below": {
        "ratings.csv": RATINGS,
        "movies.csv": MOVIES,
        "old/ratings.csv": "x",
        "ratings.csv.bak": "x",
    },
    "gzip": {"ratings.csv.gz": gzip.compress(table(RATINGS).encode()), "movies.csv": MOVIES},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_folders_and_zips(tmp_path, clean, layout):
    assert content(read_source(save_files(tmp_path / "é (2)", LAYOUTS[layout]))) == clean
    assert content(read_source(save_zip(tmp_path / "set.zip", LAYOUTS[layout]))) == clean


def test_hints_name_files_and_columns(tmp_path, clean):
    ratings = [
        ["b", "a", "c", "d"],
        *([movie, user, when, rating] for user, movie, rating, when in RATINGS[1:]),
    ]
    source = save_files(tmp_path, {"x.csv": ratings, "y.csv": [["nr", "naam", "soort"], *MOVIES[1:]]})
    hints = Hints("x.csv", "y.csv", ("movie", "user", "-", "rating"), ("id", "title", "genres"))
    assert content(read_source(source, hints=hints)) == clean
