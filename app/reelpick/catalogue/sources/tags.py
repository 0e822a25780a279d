"""Keywords for the movies, from MovieLens's tag genome or its members' tags."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NoReturn

import numpy as np

from reelpick.catalogue.movies import MOST_KEYWORDS, Movie
from reelpick.catalogue.sources.join import columns_of
from reelpick.catalogue.sources.movies import Listing
from reelpick.catalogue.sources.ratings import read_ratings
from reelpick.catalogue.sources.table import Table, open_table
from reelpick.catalogue.tables import faults
from reelpick.catalogue.tables.cells import bare_number, clean_text
from reelpick.catalogue.tables.column_names import Schema
from reelpick.catalogue.tables.files import SourceFile
from reelpick.catalogue.tables.text import open_text
from reelpick.progress import Progress

# Tags are read as ratings: the tag is the rater, and its relevance to a movie the rating.
_GENOME = Schema(
    "genome scores",
    ("movie", "user", "rating"),
    {"movie": ["movieid"], "user": ["tagid"], "rating": ["relevance"]},
)
_GENOME_TAGS = Schema("genome tags", ("id", "tag"), {"id": ["tagid"], "tag": ["tag"]})
_TAGS = Schema("tags", ("user", "movie", "tag"), {"user": ["userid"], "movie": ["movieid"], "tag": ["tag"]})
_RELEVANT = 0.5
_LONGEST = 40
# Members also tag to keep lists, and those tags say nothing of the movie.
_BOOKKEEPING = re.compile(r"\b(netflix|imdb|dvds?|vhs|bd-\w+|clv|seen|owned?|watch(ed|list)?|to see|queue)\b")

_Scored = Iterator[tuple[int, str, float]]  # a movie's position, a tag, and how well it fits


def with_keywords(
    listing: Listing, files: Sequence[SourceFile], encoding: str | None, progress: Progress
) -> tuple[tuple[Movie, ...], list[str]]:
    """The movies, and what to tell the user. Tags are optional, so a broken file gives only a note."""
    named = {re.sub(r"(\.(csv|dat|tsv|gz))+$", "", file.path.name.casefold()): file for file in files}
    column_of = listing.linked_column_of or listing.column_of
    keywords: dict[int, tuple[str, ...]] = {}
    notes = []

    def table(name: str, schema: Schema) -> Table:
        text = open_text(named[name], faults.MAX_RATING_LINES, encoding, progress)
        guess = _in_order if name == "tags" else _refuse
        return open_table(text, schema, None, guess, lambda row, _: row["movie"].isdigit())

    def scored(name: str) -> _Scored:
        if name == "tags":
            return _by_members(table(name, _TAGS), column_of)
        return _by_genome(table(name, _GENOME), table("genome-tags", _GENOME_TAGS), column_of, progress)

    # The genome comes last, and so wins where it has the movie.
    for name, *needs in (("tags",), ("genome-scores", "genome-tags")):
        if named.keys() >= {name, *needs}:
            try:
                keywords |= (found := _best(scored(name)))
                notes.append(f"{named[name].path.name}: took keywords for {len(found):,} movie(s)")
            except faults.SourceError as error:
                notes.append(f"took no keywords from {error}")
    movies = (
        replace(m, keywords=keywords[at]) if at in keywords else m for at, m in enumerate(listing.movies)
    )
    return tuple(movies), notes


def _by_members(table: Table, column_of: Mapping[str, int]) -> _Scored:
    """A tag counts once for each member who gave it. Of equals, the one that more movies have wins."""
    user, movie, tag = (table.columns[role] for role in _TAGS.required)
    taggers: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
    for _, cells, _ in table.rows():
        taggers[cells[movie], cells[tag].casefold()].add(cells[user])
    uses = Counter(text for _, text in taggers)
    positions = columns_of([id_ for id_, _ in taggers], column_of).tolist()
    for at, ((_, text), members) in zip(positions, taggers.items(), strict=True):
        yield at, text, len(members) - 1 / (1 + uses[text])


def _by_genome(scores: Table, tags: Table, column_of: Mapping[str, int], progress: Progress) -> _Scored:
    """A tag counts by how far it exceeds its mean, or "original" would lead for every movie."""
    names = {
        bare_number(row.cells[tags.columns["id"]]): row.cells[tags.columns["tag"]] for row in tags.rows()
    }
    rows = read_ratings(scores, progress)
    usual = np.bincount(rows.users, np.nan_to_num(rows.values)) / np.bincount(rows.users)
    positions = columns_of(rows.movie_ids, column_of)
    for row in np.flatnonzero(rows.values >= _RELEVANT).tolist():
        tag = rows.users[row]
        name = names.get(bare_number(rows.user_ids[tag]), "")
        yield int(positions[rows.movies[row]]), name, float(rows.values[row] - usual[tag])


def _best(scored: _Scored) -> dict[int, tuple[str, ...]]:
    by_movie: defaultdict[int, list[tuple[float, str]]] = defaultdict(list)
    for at, tag, fit in scored:
        if at >= 0:
            by_movie[at].append((-round(fit, 6), tag))
    best = {}
    for at, tags in by_movie.items():
        plain = dict.fromkeys(clean_text(tag).casefold() for _, tag in sorted(tags)[: 4 * MOST_KEYWORDS])
        if telling := [tag for tag in plain if 0 < len(tag) <= _LONGEST and not _BOOKKEEPING.search(tag)]:
            best[at] = tuple(telling[:MOST_KEYWORDS])
    return best


def _in_order(rows: list[list[str]]) -> dict[str, int]:
    """ml-10m's tags.dat has no header."""
    if len(rows[0]) != 4:
        _refuse(rows)
    return {"user": 0, "movie": 1, "tag": 2}


def _refuse(_rows: list[list[str]]) -> NoReturn:
    raise faults.CellError("its columns are not MovieLens's")
