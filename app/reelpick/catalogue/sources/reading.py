"""A source, from its files to a `Dataset` and the counts of what was read."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from reelpick.catalogue.movies import Dataset
from reelpick.catalogue.sources.cells import CellError, clean_text
from reelpick.catalogue.sources.column_names import RATINGS
from reelpick.catalogue.sources.faults import quoted
from reelpick.catalogue.sources.files import listed_files
from reelpick.catalogue.sources.finding import tables_beside
from reelpick.catalogue.sources.guessing import movies_come_first, unclear
from reelpick.catalogue.sources.hints import Hints
from reelpick.catalogue.sources.joining import join
from reelpick.catalogue.sources.matrix import star_matrix
from reelpick.catalogue.sources.movies import Listing
from reelpick.catalogue.sources.opening import Opened, open_source, table_notes
from reelpick.catalogue.sources.ratings import Ratings, fault_in_row, read_ratings
from reelpick.catalogue.sources.scale import UNRATED, is_unrated_code, stars_of, stray_levels
from reelpick.catalogue.sources.table import Table
from reelpick.catalogue.sources.tags import with_keywords
from reelpick.progress import Progress, silent

_FIXED_ORDER = ("u.data", "ratings.dat")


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
        opened = open_source(str(path), files, hints, progress, merge_twins)
        reading = _joined(_name_of(path), opened, hints, progress)
        beside = tables_beside(files, opened.ratings.text.file)
        movies, notes = with_keywords(opened.listing, beside, hints.encoding, progress)
    summary = replace(reading.summary, notes=(*reading.summary.notes, *map(clean_text, notes)))
    return replace(reading, dataset=replace(reading.dataset, movies=movies), summary=summary)


def _name_of(path: Path) -> str:
    name = path.resolve().name if path.is_dir() else path.stem
    return clean_text(name.encode(errors="replace").decode())[:100] or "ratings"


def _joined(name: str, opened: Opened, hints: Hints, progress: Progress) -> Reading:
    table, listing = opened.ratings, opened.listing
    rows = read_ratings(table, progress)
    guessed = not table.header and not hints.ratings_columns
    if guessed and table.text.file.path.name not in _FIXED_ORDER:
        table, rows = _movies_second(table, rows, listing)
    progress("Sorting the ratings", 0)
    stars, scale, scale_notes = _stars(table, rows.values, hints.scale)
    rated = ~np.isnan(rows.values)
    try:
        columns, join_notes = join(rows.movie_ids, listing, opened.site)
    except CellError as error:
        raise table.fault(error) from None
    columns = columns[rows.movies]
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
    unknown = int(rated.sum()) - len(stars)
    notes = [
        *opened.notes,
        *table_notes(table, hints, guessed=guessed),
        *(f"{table.text.file.path.name}: {note}" for note in (*scale_notes, *join_notes)),
        *_warnings(unknown, len(stars)),
    ]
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
        notes=tuple(dict.fromkeys(map(clean_text, notes))),
        movies_without_year=sum(movie.year is None for movie in listing.movies),
        movies_without_genres=sum(not movie.genres for movie in listing.movies),
    )
    return Reading(Dataset(name, listing.movies, matrix), summary, table.text.file.label)


def _warnings(unknown: int, known: int) -> list[str]:
    if unknown <= known:
        return []
    return [
        f"Warning: most ratings ({unknown:,} of {unknown + known:,}) match no listed movie. Unless you"
        " listed only some movies on purpose, the two tables use different ids and the matches are wrong too."
    ]


def _movies_second(table: Table, rows: Ratings, listing: Listing) -> tuple[Table, Ratings]:
    try:
        if not movies_come_first(
            rows.user_ids, rows.movie_ids, listing.linked_column_of or listing.column_of
        ):
            return table, rows
    except CellError as error:
        raise table.fault(error, table.first_line) from None
    swapped = {**table.columns, "user": table.columns["movie"], "movie": table.columns["user"]}
    ratings = Ratings(rows.movie_ids, rows.user_ids, rows.movies, rows.users, rows.values)
    return replace(table, columns=swapped), ratings


def _stars(
    table: Table, values: NDArray[np.float32], scale: tuple[float, float] | None
) -> tuple[NDArray[np.float32], tuple[float, float], list[str]]:
    """Also empties the `values` that are a code for "not rated"."""
    found, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    notes = []
    if len(found) and is_unrated_code(found, scale):
        values[values == UNRATED] = np.nan
        notes.append(f"{counts[0]:,} rating(s) of {UNRATED} count as empty; --scale can make it a rating")
        found, counts = found[1:], counts[1:]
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
    return stars_of(levels, low, high).take(np.searchsorted(found, values), mode="clip"), (low, high), notes
