"""Genres and years that are not where a table of movies usually has them."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from reelpick.catalogue.sources.contents import top_header
from reelpick.catalogue.sources.table import Table, open_table
from reelpick.catalogue.tables.cells import is_missing, known_genre, parse_genres
from reelpick.catalogue.tables.column_names import MOVIES, RATINGS, Schema, name_key
from reelpick.catalogue.tables.faults import SourceError, quoted
from reelpick.catalogue.tables.files import SourceFile
from reelpick.catalogue.tables.text import TextFile
from reelpick.catalogue.tables.titles import YEAR, year_in

_WORDS = {"genres": "genre", "year": "year|release|premier|aired|publi"}
_NOT_OF_RELEASE = re.compile(r"watch|view|seen|rat(ed|ing)|added|creat|updat|birth|award|dvd|^end|id$")
_FLAG = re.compile("true|false|yes|no|[xyntf]", re.IGNORECASE)
_BARE_YEAR = re.compile(rf"{YEAR}(\.0)?")


def with_detail_columns(movies: Table) -> Table:
    """Finds the genres and the year by their cells where no column has a usual name, and says so."""
    columns = dict(movies.columns)
    rows = movies.top_rows() if len(movies.header) > len(set(columns.values())) else []
    for role in (role for role in _WORDS if role not in columns):
        for at, name in enumerate(movies.header):
            cells = [row[at] for row in rows if not is_missing(row[at])]
            if at not in columns.values() and _holds(role, name_key(name), cells):
                columns[role] = at
                movies.remarks.append(f"took the {role} from the column {quoted(name)}")
                break
    return replace(movies, columns=columns)


def _holds(role: str, key: str, cells: Sequence[str]) -> bool:
    named = re.search(_WORDS[role], key)
    if role == "genres":
        lists = [parse_genres(cell) for cell in cells if not _FLAG.fullmatch(cell)]
        fits = str.isalpha if named else known_genre
        return sum(any(map(fits, genres)) for genres in lists) > len(cells) / 2
    is_year = year_in if named else _BARE_YEAR.fullmatch
    return not _NOT_OF_RELEASE.search(key) and sum(bool(is_year(cell)) for cell in cells) > 0.9 * len(cells)


def detail_tables(
    movies: Table, files: Sequence[SourceFile], open_file: Callable[[SourceFile], TextFile]
) -> Iterator[tuple[str, Table]]:
    """For each role that the movies lack, the table among `files` that gives it by the movie's id."""
    # A plain "id" beside a genre is the genre's own number, and another site's ids are not the movies'.
    own = name_key(movies.name_of("id"))
    usual = [key for key in RATINGS.names["movie"] if not MOVIES.match([key]).keys() & {"imdb", "tmdb"}]
    keys = usual if own in ("", "id") else [own, *usual]
    for role in (role for role in _WORDS if role not in movies.columns):
        schema = Schema("movies", ("id", role), {"id": keys, role: MOVIES.names[role]})
        for file in files:
            header = top_header(file, schema)
            if header and (len(header) == 2 or re.search(_WORDS[role], file.path.name.casefold())):
                yield role, _open(open_file(file), schema)
                break


def _open(text: TextFile, schema: Schema) -> Table:
    def no_guess(_rows: object) -> dict[str, int]:
        raise SourceError(text.file.label, "its header does not fit its rows")

    return open_table(text, schema, None, no_guess, lambda *_: True)
