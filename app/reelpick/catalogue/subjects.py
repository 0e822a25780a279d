"""What movies are about: the vocabulary in data/subjects.toml, and which movie has which subject."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reelpick.assets import SUBJECTS
from reelpick.catalogue.movies import Movie
from reelpick.errors import ReelpickError

_FADING = 0.85  # each of a movie's subjects is this much as central as the one before


class SubjectsError(ReelpickError):
    pass


@dataclass(frozen=True, slots=True)
class Subject:
    id: str
    name: str
    rule: str  # which movies have it
    words: tuple[str, ...]  # what else people call it
    spoils: bool = False  # it can be asked for, and is not printed beside a movie


@cache
def vocabulary() -> Mapping[str, Subject]:
    return read_subjects(SUBJECTS)


def read_subjects(path: Path) -> dict[str, Subject]:
    try:
        tables = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise SubjectsError(f"{path}: {error}") from None
    kinds = {"name": str, "rule": str, "words": list, "spoils": bool}
    subjects = {}
    for id_, table in tables.items():
        fields: dict[str, Any] = {"spoils": False, **table} if isinstance(table, dict) else {}
        if {key: type(value) for key, value in fields.items()} != kinds:
            raise SubjectsError(f"{path}: [{id_}] takes a name, a rule, a list of words and perhaps spoils")
        words = tuple(map(str, fields["words"]))
        subjects[id_] = Subject(id_, fields["name"], fields["rule"], words, fields["spoils"])
    return subjects


def printable_subjects(movie: Movie) -> list[Subject]:
    """Those that give nothing away, the most central first."""
    known = vocabulary()
    return [known[id_] for id_ in movie.subjects if id_ in known and not known[id_].spoils]


def subject_table(movies: Sequence[Movie]) -> tuple[list[Subject], NDArray[np.float32]]:
    """The subjects in use, and (movies, subjects) of how central each is: 1 for a movie's first, or 0."""
    used = {id_ for movie in movies for id_ in movie.subjects}
    subjects = [subject for subject in vocabulary().values() if subject.id in used]
    columns = {subject.id: column for column, subject in enumerate(subjects)}
    table = np.zeros((len(movies), len(subjects)), dtype=np.float32)
    for row, movie in enumerate(movies):
        for rank, id_ in enumerate(movie.subjects):
            if id_ in columns:
                table[row, columns[id_]] = _FADING**rank
    return subjects, table
