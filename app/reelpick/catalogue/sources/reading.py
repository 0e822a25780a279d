"""A source, from its files to a `Dataset` and the counts of what was read."""

import codecs
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from reelpick.catalogue.dataset import Dataset
from reelpick.catalogue.sources import faults
from reelpick.catalogue.sources.cells import CellError, clean_text
from reelpick.catalogue.sources.column_names import MOVIES, RATINGS
from reelpick.catalogue.sources.faults import SourceError, quoted
from reelpick.catalogue.sources.files import listed_files
from reelpick.catalogue.sources.finding import find_companion, find_links, find_table
from reelpick.catalogue.sources.guessing import movies_come_first, unclear
from reelpick.catalogue.sources.links import read_links
from reelpick.catalogue.sources.matrix import columns_of, star_matrix
from reelpick.catalogue.sources.movies import Listing, open_movies, read_movies
from reelpick.catalogue.sources.ratings import Ratings, fault_in_row, open_ratings, read_ratings
from reelpick.catalogue.sources.scale import stars_of, stray_levels
from reelpick.catalogue.sources.table import Table
from reelpick.catalogue.sources.text import WESTERN, open_text
from reelpick.progress import Progress, silent

_FIXED_ORDER = ("u.data", "ratings.dat")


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
    notes: tuple[str, ...]  # what was decided for the user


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
        ratings_file = find_table(str(path), files, RATINGS, hints.ratings)
        movies_file = find_companion(str(path), files, ratings_file, MOVIES, hints.movies)
        links_file = find_links(files, movies_file)
        ratings_text = open_text(ratings_file, faults.MAX_RATING_LINES, hints.encoding, progress)
        progress("Reading the movies", 0)
        open_small = partial(open_text, max_lines=faults.MAX_MOVIE_LINES, code_page=hints.encoding)
        movies = open_movies(open_small(movies_file), hints.movies_columns)
        listing = read_movies(movies, read_links(open_small(links_file)) if links_file else {}, merge_twins)
        table = open_ratings(ratings_text, hints.ratings_columns, listing.column_of)
        reading = _joined(_name_of(path), table, listing, hints, progress)
    notes = (
        *_notes(movies, hints, guessed=not hints.movies_columns),
        *(f"{movies_file.path.name}: {note}" for note in listing.notes),
        *reading.summary.notes,
    )
    return replace(reading, summary=replace(reading.summary, notes=tuple(map(clean_text, notes))))


def _name_of(path: Path) -> str:
    name = path.resolve().name if path.is_dir() else path.stem
    return clean_text(name.encode(errors="replace").decode())[:100] or "ratings"


def _joined(name: str, table: Table, listing: Listing, hints: Hints, progress: Progress) -> Reading:
    rows = read_ratings(table, progress)
    guessed = not table.header and not hints.ratings_columns
    if guessed and table.text.file.path.name not in _FIXED_ORDER:
        table, rows = _movies_second(table, rows, listing)
    progress("Sorting the ratings", 0)
    stars, scale = _stars(table, rows.values, hints.scale)
    rated = ~np.isnan(rows.values)
    columns = columns_of(rows.movie_ids, listing.column_of)[rows.movies]
    kept = rated & (columns >= 0)
    if not kept.any():
        example = f"{quoted(rows.movie_ids[0])} is rated, {quoted(listing.movies[0].id)} is listed"
        raise fault_in_row(table, 0, f"no rating is of a listed movie: the ids differ ({example})")
    raters = rows.users[kept]
    del rows
    columns, stars = columns[kept], stars[kept]
    matrix = star_matrix(raters, columns, stars, len(listing.movies))
    if guessed and matrix.nnz < len(stars) / 2:
        raise fault_in_row(table, 0, unclear("why most ratings repeat an earlier one", RATINGS))
    progress("Sorting the ratings", 1)
    summary = Summary(
        ratings=len(kept),
        repeated_ratings=len(stars) - matrix.nnz,
        unknown_movie_ratings=int(rated.sum()) - len(stars),
        empty_ratings=len(rated) - int(rated.sum()),
        raters=matrix.shape[0],
        listed_movies=len(listing.movies),
        duplicate_movies=listing.listed_twice,
        untitled_movies=listing.untitled,
        scale=scale,
        notes=_notes(table, hints, guessed=guessed),
    )
    return Reading(Dataset(name, listing.movies, matrix), summary, table.text.file.label)


def _movies_second(table: Table, rows: Ratings, listing: Listing) -> tuple[Table, Ratings]:
    try:
        if not movies_come_first(rows.user_ids, rows.movie_ids, listing.column_of):
            return table, rows
    except CellError as error:
        raise table.fault(error, table.first_line) from None
    swapped = {**table.columns, "user": table.columns["movie"], "movie": table.columns["user"]}
    ratings = Ratings(rows.movie_ids, rows.user_ids, rows.movies, rows.users, rows.values)
    return replace(table, columns=swapped), ratings


def _stars(
    table: Table, values: NDArray[np.float32], scale: tuple[float, float] | None
) -> tuple[NDArray[np.float32], tuple[float, float]]:
    found, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    if not len(found):
        raise fault_in_row(table, 0, "the rating column is empty")
    levels = found.astype(np.float64)
    stray = (found < scale[0]) | (found > scale[1]) if scale else stray_levels(levels, counts)
    low, high = scale or (float(f"{levels[~stray][0]:.7g}"), float(f"{levels[~stray][-1]:.7g}"))
    if stray.any():
        row = int(np.isin(values, found[stray]).argmax())
        whose = "the given scale" if scale else "the scale of the others"
        remedy = "" if scale else "; mend it, or state the scale with --scale LOW HIGH"
        raise fault_in_row(
            table, row, f"the rating {values[row]:g} is outside {whose}, {low:g} to {high:g}{remedy}"
        )
    # An empty rating sorts last, and its stars are never used.
    return stars_of(levels, low, high).take(np.searchsorted(found, values), mode="clip"), (low, high)


def _notes(table: Table, hints: Hints, *, guessed: bool) -> tuple[str, ...]:
    name, notes = table.text.file.path.name, []
    if table.text.encoding == WESTERN and not hints.encoding:
        notes.append(f"{name}: read as Western text (Windows-1252); --encoding names another code page")
    if guessed and not table.header:
        roles = {at: role for role, at in table.columns.items() if role in (*RATINGS.names, *MOVIES.names)}
        order = ", ".join(roles.get(at, "-") for at in range(max(roles) + 1))
        notes.append(f"{name}: no header; read from line {table.first_line} as {order}")
    return tuple(notes)
