"""The table of movies to `Movie`s."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from reelpick.catalogue.dataset import Movie
from reelpick.catalogue.sources import faults
from reelpick.catalogue.sources.cells import CellError, clean_text, identifier
from reelpick.catalogue.sources.column_names import MOVIES
from reelpick.catalogue.sources.genres import known_genre, parse_genres
from reelpick.catalogue.sources.guessing import guess_movie_columns
from reelpick.catalogue.sources.links import OutsideIds, outside_ids
from reelpick.catalogue.sources.table import Table, open_table
from reelpick.catalogue.sources.text import TextFile
from reelpick.catalogue.sources.titles import YEAR, parse_title

_YEAR_IN_DATE = re.compile(rf"(?<![0-9]){YEAR}(?![0-9])")
_NUMBERED = re.compile(r"[A-Za-z]{0,2}[0-9]+")
_FLAG_SET = ("1", "1.0", "true", "yes", "x")


@dataclass(frozen=True)
class Listing:
    """`movies` are in an order that depends on neither the rows' order nor the ids' spelling."""

    movies: tuple[Movie, ...]
    column_of: Mapping[str, int]  # by every listed id that has a title
    listed_twice: int
    untitled: int
    notes: tuple[str, ...]


def open_movies(text: TextFile, given: Sequence[str] | None) -> Table:
    def is_data(row: Mapping[str, str], later: Mapping[str, str]) -> bool:
        unknown_names = _NUMBERED.fullmatch(later["id"]) and not re.search("[0-9]", "".join(row.values()))
        return bool(row["id"] and row["title"] and not unknown_names)

    return open_table(text, MOVIES, given, guess_movie_columns, is_data)


def read_movies(table: Table, links: Mapping[str, OutsideIds], merge_twins: bool) -> Listing:
    by_id: dict[str, Movie] = {}
    rows = untitled = 0
    clashes = []
    for line, movie in _movies(table, links):
        if not movie.title:
            untitled += 1
            continue
        rows += 1
        first = by_id.setdefault(movie.id, movie)
        if (first.title, first.year) != (movie.title, movie.year):
            clashes.append(f"line {line}: kept {faults.quoted(first.title)} for id {faults.quoted(movie.id)}")
    if not by_id:
        raise table.fault("it lists no movie with a title", table.first_line)
    movies, column_of = _in_order(list(by_id.values()), merge_twins)
    notes = (
        [f"{len(clashes):,} rows give a listed id another title or year ({clashes[0]})"] if clashes else []
    )
    return Listing(movies, column_of, rows - len(movies), untitled, tuple(notes))


def _movies(table: Table, links: Mapping[str, OutsideIds]) -> Iterator[tuple[int, Movie]]:
    names = dict(enumerate(table.header)) or {at: role for role, at in table.columns.items()}
    flags = {at: genre for at, name in names.items() if (genre := known_genre(name.removeprefix("genre")))}
    for line, cells in table.rows():
        if table.header and cells == table.header:
            continue
        row = {role: cells[at] for role, at in table.columns.items()}
        flagged = tuple(genre for at, genre in flags.items() if cells[at].casefold() in _FLAG_SET)
        try:
            yield line, _movie(row, flagged, links)
        except CellError as error:
            raise table.fault(error, line) from None


def _movie(row: Mapping[str, str], flagged: tuple[str, ...], links: Mapping[str, OutsideIds]) -> Movie:
    id_, listed = identifier(row["id"]), clean_text(row["title"])
    if len(listed) > faults.MAX_TITLE_LENGTH:
        raise CellError(f"the title is longer than the limit of {faults.MAX_TITLE_LENGTH:,} characters")
    if listed and not id_:
        raise CellError(f"the movie {faults.quoted(listed)} has no id")
    dated = _YEAR_IN_DATE.search(row.get("year", ""))
    title = parse_title(listed, int(dated[0]) if dated else None)
    genres = parse_genres(row.get("genres", "")) or flagged
    return Movie(id_, title.text, title.year, genres, title.others, *(links.get(id_) or outside_ids(row)))


def _in_order(listed: list[Movie], merge_twins: bool) -> tuple[tuple[Movie, ...], dict[str, int]]:
    movies: list[Movie] = []
    column_of = {}
    for movie in sorted(listed, key=lambda m: (*_described(m), m.imdb_id or "~", len(m.id), m.id)):
        if not (merge_twins and movies and _are_twins(movies[-1], movie)):
            movies.append(movie)
        column_of[movie.id] = len(movies) - 1
    return tuple(movies), column_of


def _described(movie: Movie) -> tuple[str, int, list[str], tuple[str, ...]]:
    return movie.title.casefold(), movie.year or 0, sorted(movie.genres), movie.other_titles


def _are_twins(first: Movie, second: Movie) -> bool:
    """Two movies of one year can share a title, so everything that is known of them must agree."""
    return (
        first.year is not None
        and _described(first) == _described(second)
        and second.imdb_id in (None, first.imdb_id)
        and second.tmdb_id in (None, first.tmdb_id)
    )
