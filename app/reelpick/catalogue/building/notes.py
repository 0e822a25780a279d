"""Reads data/notes.tsv: model-labelled moods, subjects and facts. data/README.md has the columns."""

import csv
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from reelpick.assets import NOTES
from reelpick.catalogue.lookup.matching import paired
from reelpick.catalogue.movies import MOODS, MOST_KEYWORDS, MOST_SUBJECTS, STRONGEST, Movie
from reelpick.catalogue.subjects import vocabulary
from reelpick.errors import ReelpickError

COLUMNS = (
    *("id", "title", "year", *MOODS, "known", "liked", "for_kids", "minutes"),
    *("director", "stars", "logline", "other_titles", "genres"),
    *("subjects", "keywords", "imdb_id", "other_year"),
)
LOGLINE_WORDS = 20
_IMDB_ID = re.compile("tt[0-9]{7,9}")
_YES_OR_NO = {"yes": True, "no": False, "": None}


class NotesError(ReelpickError):
    pass


@dataclass(frozen=True, slots=True)
class Note:
    movie: Movie
    known: int | None  # how well known and how well liked it is today, from 0 to 9
    liked: int | None

    def written_on(self, movie: Movie) -> Movie:
        """The source keeps its own ids, title, year and genres."""
        noted = self.movie
        names = dict.fromkeys((movie.title, *movie.other_titles, noted.title, *noted.other_titles))
        return replace(
            noted,
            id=movie.id,
            title=movie.title,
            year=movie.year or noted.year,
            genres=movie.genres or noted.genres,
            other_titles=tuple(names)[1:],
            other_year=noted.year if movie.year == noted.other_year and movie.year else noted.other_year,
            keywords=noted.keywords or movie.keywords,
            imdb_id=movie.imdb_id or noted.imdb_id,
            tmdb_id=movie.tmdb_id,
        )


@cache
def bundled_notes() -> tuple[Note, ...]:
    return read_notes(NOTES)


def notes_of(movies: Sequence[Movie]) -> list[Note | None]:
    """Each movie's bundled note, found by its title and year."""
    notes = bundled_notes()
    matches = paired(movies, [note.movie for note in notes])
    return [notes[matches[at]] if at in matches else None for at in range(len(movies))]


def read_notes(path: Path) -> tuple[Note, ...]:
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines(keepends=True)
    except UnicodeDecodeError:
        raise NotesError(f"{path} is not in UTF-8: save it again as that") from None
    rows = csv.reader(lines, delimiter="\t", strict=True)
    notes: dict[str, Note] = {}
    try:
        if tuple(next(rows, ())) != COLUMNS:
            raise ValueError(f"the header must be these names, between tabs: {' '.join(COLUMNS)}")
        for cells in (row for row in rows if "".join(row).strip()):
            # Editors trim the tabs at the end of a line.
            padded = [" ".join(cell.split()) for cell in cells] + [""] * (len(COLUMNS) - len(cells))
            if len(padded) > len(COLUMNS):
                raise ValueError(f"there are {len(padded)} cells for {len(COLUMNS)} columns")
            note = _note(dict(zip(COLUMNS, padded, strict=True)))
            if notes.setdefault(note.movie.id, note) is not note:
                raise ValueError(f"the id {note.movie.id!r} is on an earlier line too")
    except (ValueError, csv.Error) as error:
        raise NotesError(f"{path}, line {rows.line_num}: {error}") from None
    return tuple(notes.values())


def _note(row: Mapping[str, str]) -> Note:
    if not (row["id"] and row["title"] and row["year"]):
        raise ValueError("a movie needs an id, a title and a year")
    moods = [strength for mood in MOODS if (strength := _number(row, mood)) is not None]
    if 0 < len(moods) < len(MOODS):
        raise ValueError(f"give all {len(MOODS)} moods or none")
    if row["for_kids"] not in _YES_OR_NO:
        raise ValueError(f"for_kids is {row['for_kids']!r}, and must be yes, no or empty")
    if len(row["logline"].split()) > LOGLINE_WORDS:
        raise ValueError(f"the logline has more than {LOGLINE_WORDS} words")
    subjects, keywords = _listed(row["subjects"]), _listed(row["keywords"])
    if unknown := [subject for subject in subjects if subject not in vocabulary()]:
        raise ValueError(f"subjects.toml has no subject {unknown[0]!r}")
    if len(subjects) > MOST_SUBJECTS or len(keywords) > MOST_KEYWORDS:
        raise ValueError(f"a movie has at most {MOST_SUBJECTS} subjects and {MOST_KEYWORDS} keywords")
    if row["imdb_id"] and not _IMDB_ID.fullmatch(row["imdb_id"]):
        raise ValueError(f"imdb_id is {row['imdb_id']!r}, and must look like tt0133093")
    movie = Movie(
        id=row["id"],
        title=row["title"],
        year=_number(row, "year", 1870, 2099),
        genres=_listed(row["genres"]),
        other_titles=_listed(row["other_titles"]),
        logline=row["logline"] or None,
        director=row["director"] or None,
        stars=_listed(row["stars"]),
        minutes=_number(row, "minutes", 1, 999),
        moods=tuple(moods) or None,
        for_kids=_YES_OR_NO[row["for_kids"]],
        subjects=subjects,
        keywords=keywords,
        imdb_id=row["imdb_id"] or None,
        other_year=_number(row, "other_year", 1870, 2099),
    )
    return Note(movie, _number(row, "known"), _number(row, "liked"))


def _number(row: Mapping[str, str], column: str, low: int = 0, high: int = STRONGEST) -> int | None:
    cell = row[column]
    if cell.isdecimal() and len(cell) <= 4 and low <= (number := int(cell)) <= high:
        return number
    if cell:
        raise ValueError(f"{column} is {cell!r}, and must be a whole number from {low} to {high}")
    return None


def _listed(cell: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, cell.split("|"))))
