"""The table of movies to a `Listing`: each movie once, in a fixed order."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from operator import itemgetter

from reelpick.catalogue.movies import Movie
from reelpick.catalogue.sources.headerless import guess_movie_columns
from reelpick.catalogue.sources.links import outside_ids, with_links
from reelpick.catalogue.sources.table import Table, open_table
from reelpick.catalogue.tables import faults
from reelpick.catalogue.tables.cells import (
    bare_number,
    clean_text,
    identifier,
    imdb_id,
    is_missing,
    known_genre,
    number,
    parse_genres,
    without_entities,
)
from reelpick.catalogue.tables.column_names import MOVIES, Schema, name_key
from reelpick.catalogue.tables.faults import CellError
from reelpick.catalogue.tables.text import TextFile
from reelpick.catalogue.tables.titles import parse_title, year_in

_NUMBERED = re.compile(r"[A-Za-z]{0,2}[0-9]+")
_IMDB_ID = re.compile(r"tt[0-9]{7,9}")
_FLAG_SET = ("1", "1.0", "true", "yes", "x")
_FLAG_PREFIX = re.compile("^(?:genres?|is)[^a-z0-9]|^genre", re.IGNORECASE)
_GENRE_COLUMN = re.compile("genres?[0-9]*")
_FEW = 3  # so few movies may all have titles such as 1917 or 300


@dataclass(frozen=True)
class Listing:
    """`movies` are in an order that depends on neither the rows' order nor the ids' spelling."""

    movies: tuple[Movie, ...]
    column_of: Mapping[str, int]  # by every listed id that has a title
    linked_column_of: Mapping[str, int]  # by the links' ids where those differ; -1 for no movie
    listed_twice: int
    untitled: int


def open_movies(text: TextFile, schema: Schema, given: Sequence[str] | None) -> Table:
    def is_data(row: Mapping[str, str], later: Mapping[str, str]) -> bool:
        unknown_names = _NUMBERED.fullmatch(later["id"]) and not re.search("[0-9]", "".join(row.values()))
        return bool(row["id"] and row["title"] and not unknown_names)

    return open_table(text, schema, given, guess_movie_columns, is_data)


def read_movies(
    table: Table, details: Mapping[str, Table], links: Table | None, *, merged: bool, merge_twins: bool
) -> Listing:
    """`details` are tables of genres or years. A `merged` table holds the ratings too, so movies repeat."""
    by_id: dict[str, Movie] = {}
    repeats = untitled = 0
    clashes, undated = [], []
    for line, movie, date in _movies(table, details, merged):
        if not movie.title:
            untitled += 1
            continue
        first = by_id.setdefault(movie.id, movie)
        if first is movie:
            if movie.year is None and not is_missing(date):
                undated.append(f"line {line}: {faults.quoted(date)}")
        elif (first.title, first.year) != (movie.title, movie.year):
            repeats += 1
            clashes.append(f"line {line}: kept {faults.quoted(first.title)} for id {faults.quoted(movie.id)}")
        elif more := [genre for genre in movie.genres if genre not in first.genres]:
            by_id[movie.id] = replace(first, genres=(*first.genres, *more))
        elif not merged:
            repeats += 1
    _refuse_nonsense(table, by_id, clashes if merged else [])
    if clashes:
        table.remarks.append(f"{len(clashes):,} rows give a listed id another title or year ({clashes[0]})")
    if undated:
        table.remarks.append(f"{len(undated):,} date(s) gave no year of four digits ({undated[0]})")

    listed, translation = with_links(by_id, links) if links else (list(by_id.values()), {})
    movies, column_of = _in_order(listed, merge_twins)
    by_link = {link: column_of.get(id_, -1) for link, id_ in translation.items()}
    twins = len(listed) - len(movies)
    return Listing(movies, column_of, by_link, repeats + twins, untitled)


def _refuse_nonsense(table: Table, by_id: Mapping[str, Movie], clashes: Sequence[str]) -> None:
    if not by_id:
        raise table.fault("it lists no movie with a title", table.first_line)
    if len(by_id) > _FEW and all(number(movie.title) is not None for movie in by_id.values()):
        cause = f"every title is a number, so column {table.columns['title'] + 1} is not the title"
        raise table.fault(f"{cause}; name the right one with {MOVIES.option}", table.first_line)
    if len(clashes) > len(by_id) / 2:
        cause = f"a movie's {faults.quoted(table.name_of('title'))} changes from row to row ({clashes[0]})"
        raise table.fault(f"{cause}, so it is not the title; add a table of movies")


def _movies(table: Table, details: Mapping[str, Table], merged: bool) -> Iterator[tuple[int, Movie, str]]:
    """For each row its line, its movie, and the cell that the year should come from."""
    names = dict(enumerate(table.header)) or {at: role for role, at in table.columns.items()}
    flags = {at: genre for at, name in names.items() if (genre := known_genre(_FLAG_PREFIX.sub("", name)))}
    further = _further_genres(table)
    detail_cells: dict[tuple[str, str], list[str]] = {}
    for role, detail in details.items():
        for id_, cell in detail.records(itemgetter(role)):
            detail_cells.setdefault((role, id_), []).append(cell)
    seen: set[tuple[str, ...]] = set()
    for line, cells, _ in table.rows():
        if table.header and cells == table.header:
            continue
        row = table.by_role(cells)
        if further:
            row["genres"] = _gathered("genres", [row["genres"], *(cells[at] for at in further)])
        if merged:
            if (described := tuple(row.values())) in seen:
                continue
            seen.add(described)
        if len(seen) > faults.MAX_MOVIE_LINES:
            raise table.fault(f"it has more than the limit of {faults.MAX_MOVIE_LINES:,} movies")
        flagged = tuple(genre for at, genre in flags.items() if cells[at].casefold() in _FLAG_SET)
        try:
            for role in details:
                row[role] = _gathered(role, detail_cells.get((role, bare_number(identifier(row["id"]))), []))
            yield line, _movie(row, flagged), row.get("year", "")
        except CellError as error:
            raise table.fault(error, line) from None


def _further_genres(table: Table) -> list[int]:
    """The columns that go on from a first genre: genre2, genre3 and so on."""
    numbered = [at for at, name in enumerate(table.header) if _GENRE_COLUMN.fullmatch(name_key(name))]
    first = table.columns.get("genres")
    return [at for at in numbered if at != first and table.header[at][-1].isdigit() and first in numbered]


def _gathered(role: str, cells: Sequence[str]) -> str:
    """Several cells as one: all of the genres, or the earliest of the dates."""
    if role == "year":
        return min(cells, key=lambda cell: year_in(cell) or 9999, default="")
    return "|".join(genre for cell in cells for genre in parse_genres(cell))


def _movie(row: Mapping[str, str], flagged: tuple[str, ...]) -> Movie:
    id_, listed = identifier(row["id"]), clean_text(without_entities(row["title"]))
    if len(listed) > faults.MAX_TITLE_LENGTH:
        raise CellError(f"the title is longer than the limit of {faults.MAX_TITLE_LENGTH:,} characters")
    if listed and not id_:
        raise CellError(f"the movie {faults.quoted(listed)} has no id")
    title = parse_title(listed, year_in(row.get("year", "")))
    genres = parse_genres(row.get("genres", "")) or flagged
    imdb, tmdb = outside_ids(row)
    if not imdb and _IMDB_ID.fullmatch(id_):
        imdb = imdb_id(id_)
    return Movie(id_, title.text, title.year, genres, title.others, imdb, tmdb)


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
        and second.imdb_id in (None, first.imdb_id)
        and second.tmdb_id in (None, first.tmdb_id)
        and _described(first) == _described(second)
    )
