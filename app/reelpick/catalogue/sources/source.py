"""A source, from its files to a `Dataset` and a summary of what was read."""

import codecs
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from reelpick.catalogue.movies import Dataset
from reelpick.catalogue.sources.contents import (
    find_links,
    find_movies,
    find_table,
    listed_files,
    tables_beside,
)
from reelpick.catalogue.sources.details import detail_tables, with_detail_columns
from reelpick.catalogue.sources.headerless import movies_come_first, unclear
from reelpick.catalogue.sources.join import movie_columns, movies_schema, ratings_schema
from reelpick.catalogue.sources.links import open_links
from reelpick.catalogue.sources.movies import Listing, open_movies, read_movies
from reelpick.catalogue.sources.ratings import Ratings, fault_in_row, open_ratings, read_ratings
from reelpick.catalogue.sources.stars import as_stars, star_matrix
from reelpick.catalogue.sources.table import Table, header_of
from reelpick.catalogue.sources.tags import with_keywords
from reelpick.catalogue.tables import faults
from reelpick.catalogue.tables.cells import clean_text
from reelpick.catalogue.tables.column_names import MOVIES, RATINGS
from reelpick.catalogue.tables.faults import CellError, SourceError, quoted
from reelpick.catalogue.tables.files import SourceFile
from reelpick.catalogue.tables.text import TextFile, open_text
from reelpick.progress import Progress, silent

_FIXED_ORDER = ("u.data", "ratings.dat")  # MovieLens's files without a header: the user always comes first


@dataclass(frozen=True)
class Hints:
    """What the user says about a source whose files leave it open. Each is an option of `reelpick build`."""

    ratings: str | None = None  # file names within the source
    movies: str | None = None
    ratings_columns: tuple[str, ...] | None = None  # names, in the file's order
    movies_columns: tuple[str, ...] | None = None
    encoding: str | None = None  # of the files that are not Unicode
    scale: tuple[float, float] | None = None  # the lowest and the highest rating

    def __post_init__(self) -> None:
        if self.scale and not -1e30 < self.scale[0] < self.scale[1] < 1e30:
            raise SourceError("--scale", "give the lowest rating, then the highest")
        try:
            "".encode(self.encoding or "utf-8")
            codecs.getincrementaldecoder(self.encoding or "utf-8")("replace").decode(b"\xe9text", True)
        except (LookupError, ValueError):
            cause = f"'{self.encoding}' is not a known encoding; examples are cp1250, cp1251 and gbk"
            raise SourceError("--encoding", cause) from None


@dataclass(frozen=True)
class Summary:
    ratings: int  # rows read
    repeated_ratings: int
    unknown_movie_ratings: int
    empty_ratings: int
    raters: int
    listed_movies: int
    duplicate_movies: int
    untitled_movies: int
    scale: tuple[float, float]
    notes: tuple[str, ...]  # remarks on what was decided for the user
    movies_without_year: int = 0
    movies_without_genres: int = 0


@dataclass(frozen=True)
class Reading:
    dataset: Dataset
    summary: Summary
    ratings_file: str  # for messages


def read_source(
    path: Path, progress: Progress = silent, hints: Hints | None = None, *, merge_twins: bool = True
) -> Reading:
    """Reads a folder or zip. Without `merge_twins`, a movie that is listed under two ids stays two movies."""
    hints = hints or Hints()
    with listed_files(path) as files:
        ratings, listing, movie_remarks = _ratings_and_movies(str(path), files, hints, progress, merge_twins)
        stars, summary = _read_stars(ratings, listing, hints.scale, progress)
        beside = tables_beside(files, ratings.text.file)
        movies, tag_remarks = with_keywords(listing, beside, hints.encoding, progress)
    # A merged table is read twice, and so gives some of its remarks twice.
    remarks = dict.fromkeys(map(clean_text, (*movie_remarks, *summary.notes, *tag_remarks)))
    dataset = Dataset(_name_of(path), movies, stars)
    return Reading(dataset, replace(summary, notes=tuple(remarks)), ratings.text.file.label)


def _name_of(path: Path) -> str:
    name = path.resolve().name if path.is_dir() else path.stem
    return clean_text(name.encode(errors="replace").decode())[:100] or "ratings"


def _ratings_and_movies(
    source: str, files: Sequence[SourceFile], hints: Hints, progress: Progress, merge_twins: bool
) -> tuple[Table, Listing, list[str]]:
    """Opens the ratings and reads the movies, with remarks. Each table helps to find the other's columns."""
    open_small = partial(open_text, max_lines=faults.MAX_MOVIE_LINES, code_page=hints.encoding)
    ratings_file = find_table(source, files, RATINGS, hints.ratings)
    ratings_text = open_text(ratings_file, faults.MAX_RATING_LINES, hints.encoding, progress)
    ratings_header = header_of(ratings_text, RATINGS)
    titled = not hints.ratings_columns and _has_titles(ratings_text, ratings_header)
    movies_file = find_movies(source, files, ratings_file, hints.movies, merged=titled)
    merged = movies_file is ratings_file

    progress("Reading the movies", 0)
    movies_text = ratings_text if merged else open_small(movies_file)
    movies_header = header_of(movies_text, MOVIES)
    schema = ratings_schema(ratings_header, movies_header)
    # Without names for its columns, the table of ratings is understood only once the movies are known.
    named = ratings_header or hints.ratings_columns
    ratings = open_ratings(ratings_text, schema, hints.ratings_columns) if named else None
    movies = _open_movies(movies_text, movies_header, hints.movies_columns, ratings)

    links_file = find_links(files, movies_file, ratings_file)
    links = open_links(open_small(links_file)) if links_file else None
    others = [file for file in tables_beside(files, movies_file) if file is not ratings_file]
    details = dict(detail_tables(movies, others, open_small))
    listing = read_movies(movies, details, links, merged=merged, merge_twins=merge_twins)
    if not (ratings and ratings.header):
        ratings = open_ratings(ratings_text, schema, hints.ratings_columns, listing.column_of)

    remarks = movies.all_remarks() + (links.all_remarks() if links else [])
    for role, table in details.items():
        remarks += [f"{table.file_name}: took the {role} from it", *table.all_remarks()]
    return ratings, listing, remarks


def _has_titles(ratings: TextFile, header: Sequence[str]) -> bool:
    """A column named "movie" or "name" may hold ids or raters, so the cells must look like titles too."""
    at, schema = MOVIES.match(header).get("title"), ratings_schema(header, header)
    if at is None or not schema.fits(header):
        return False
    return any(" " in row[at] for row in open_ratings(ratings, schema, None).top_rows())


def _open_movies(
    text: TextFile, header: Sequence[str], given: Sequence[str] | None, ratings: Table | None
) -> Table:
    if given:
        return open_movies(text, MOVIES, given)
    movies = with_detail_columns(open_movies(text, movies_schema(text, header, ratings), None))
    if movies.header and MOVIES.match(movies.header).get("id") != movies.columns["id"]:
        movies.remarks.append(f"the ratings are joined to the column {quoted(movies.name_of('id'))}")
    return movies


def _read_stars(
    table: Table, listing: Listing, scale: tuple[float, float] | None, progress: Progress
) -> tuple["csr_array[np.float32]", Summary]:
    rows = read_ratings(table, progress)
    if table.guessed and table.file_name not in _FIXED_ORDER:
        table, rows = _movies_second(table, rows, listing)
    progress("Sorting the ratings", 0)
    stars, scale = as_stars(table, rows.values, scale)
    rated = ~np.isnan(rows.values)
    columns = movie_columns(table, rows.movie_ids, listing)[rows.movies]
    kept = rated & (columns >= 0)
    if not kept.any():
        example = f"{quoted(rows.movie_ids[0])} is rated, {quoted(listing.movies[0].id)} is listed"
        raise fault_in_row(table, 0, f"no rating is of a listed movie: the ids differ ({example})")
    raters = rows.users[kept]
    del rows  # its arrays are as large as the matrix that is about to be made
    columns, stars = columns[kept], stars[kept]
    matrix = star_matrix(raters, columns, stars, len(listing.movies))
    if table.guessed and matrix.nnz < len(stars) / 2:
        raise fault_in_row(table, 0, unclear("why most ratings repeat an earlier one", RATINGS))
    progress("Sorting the ratings", 1)
    unknown = int(rated.sum()) - len(stars)
    remarks = table.all_remarks()
    if unknown > len(stars):
        remarks.append(
            f"Warning: most ratings ({unknown:,} of {unknown + len(stars):,}) match no listed movie. Unless"
            " you listed only some movies on purpose, the two tables use different ids and the matches"
            " are wrong too."
        )
    summary = Summary(
        ratings=len(kept),
        repeated_ratings=len(stars) - matrix.nnz,
        unknown_movie_ratings=unknown,
        empty_ratings=len(rated) - int(rated.sum()),
        raters=matrix.shape[0],
        listed_movies=len(listing.movies),
        duplicate_movies=listing.listed_twice,
        untitled_movies=listing.untitled,
        scale=scale,
        notes=tuple(remarks),
        movies_without_year=sum(movie.year is None for movie in listing.movies),
        movies_without_genres=sum(not movie.genres for movie in listing.movies),
    )
    return matrix, summary


def _movies_second(table: Table, rows: Ratings, listing: Listing) -> tuple[Table, Ratings]:
    """Swaps the two id columns of a table without a header, if the first turns out to hold the movies."""
    listed = listing.linked_column_of or listing.column_of
    try:
        if not movies_come_first(rows.user_ids, rows.movie_ids, listed):
            return table, rows
    except CellError as error:
        raise table.fault(error, table.first_line) from None
    swapped = {**table.columns, "user": table.columns["movie"], "movie": table.columns["user"]}
    ratings = Ratings(rows.movie_ids, rows.user_ids, rows.movies, rows.users, rows.values)
    return replace(table, columns=swapped), ratings
