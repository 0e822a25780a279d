"""Moods that people could be in, scored for 300 movies from crowdworkers' comparisons.

The data is that of Balog, Radlinski and Karatzoglou, On Interpretation and Measurement of Soft Attributes
for Recommendation (SIGIR 2021). A row says which movies have less, as much or more of an attribute than
a reference movie.
"""

import csv
import json
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from reelpick.catalogue import Catalogue, Movie
from reelpick.catalogue.lookup.matching import TitleIndex, surest
from reelpick.catalogue.tables.titles import parse_title
from reelpick.errors import ReelpickError
from reelpick.interview.space import Floats, Positions

# Kindred moods alternate, because every other one is held out of the tuning.
ATTRIBUTES = {
    "scary": ("scary", "terrifying"),
    "violent": ("violent", "gory", "crazy gore"),
    "action": ("action filled", "dynamic"),
    "intense": ("intense", "harsh"),
    "funny": ("funny",),
    "light-hearted": ("light-hearted", "playful"),
    "animated": ("animated", "cartoonish"),
    "silly": ("juvenile humor", "tongue and cheek"),
    "romantic": ("romantic",),
    "sentimental": ("mushy mushy", "sappy"),
    "serious": ("serious", "dramatic"),
    "tearful": ("tearful", "heartfelt"),
    "thoughtful": ("make you think", "complicated", "dense"),
    "twisty": ("twisty", "confusing"),
    "strange": ("bizarre", "artsy"),
    "realistic": ("realistic", "feels real", "believable"),
    "far-fetched": ("far-fetched", "unrealistic"),
}
BLENDS = (
    ("funny", "romantic"),
    ("action", "funny"),
    ("thoughtful", "intense"),
    ("tearful", "romantic"),
    ("action", "far-fetched"),
    ("serious", "violent"),
    ("light-hearted", "tearful"),
)
_VERDICTS = {"less_than": -1, "about_as": 0, "more_than": 1}
_RIDGE = 1.0

Comparison = dict[int, int]  # the verdict on each movie, by its position in the catalogue


@dataclass(frozen=True)
class Judgements:
    movies: Positions  # those that were judged
    moods: dict[str, Floats]  # (judged movies,), standardised


def read_judgements(path: Path, catalogue: Catalogue) -> Judgements:
    comparisons = _comparisons(path, catalogue)
    if missing := [name for kin in ATTRIBUTES.values() for name in kin if not comparisons[name]]:
        raise ReelpickError(f"{path} judges no movie of the catalogue as {missing[0]!r}")
    movies = np.unique([movie for rows in comparisons.values() for row in rows for movie in row])
    moods = {
        mood: standardised(np.mean([standardised(_scores(comparisons[a], movies)) for a in kin], axis=0))
        for mood, kin in ATTRIBUTES.items()
    }
    blends = {f"{one} and {other}": np.minimum(moods[one], moods[other]) for one, other in BLENDS}
    return Judgements(movies, moods | {name: standardised(scores) for name, scores in blends.items()})


def _comparisons(path: Path, catalogue: Catalogue) -> defaultdict[str, list[Comparison]]:
    index = TitleIndex(catalogue.movies)
    positions: dict[str, int | None] = {}
    comparisons = defaultdict(list)
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            for row in csv.DictReader(file):
                verdicts = {
                    t: value for side, value in _VERDICTS.items() for t in json.loads(row[side] or "[]")
                }
                verdicts[row["reference_title"]] = 0
                for listed in verdicts.keys() - positions.keys():
                    text, year, others = parse_title(listed)
                    positions[listed] = surest(index.candidates(Movie("", text, year, (), others)))
                if found := {at: v for t, v in verdicts.items() if (at := positions[t]) is not None}:
                    comparisons[row["soft_attribute"]].append(found)
    except OSError as error:
        raise ReelpickError(f"cannot read {path}: {error.strerror}") from None
    except (KeyError, ValueError, TypeError, csv.Error) as error:
        raise ReelpickError(f"{path} is not the table of soft attributes: {error!r}") from None
    return comparisons


def _scores(rows: list[Comparison], movies: Positions) -> Floats:
    """Ridge least squares on the verdicts. Centring each row fits its free offset."""
    normal, totals = _RIDGE * np.eye(len(movies)), np.zeros(len(movies))
    for row in rows:
        places, verdicts = np.searchsorted(movies, list(row)), np.array(list(row.values()))
        normal[np.ix_(places, places)] += np.eye(len(row)) - 1 / len(row)
        totals[places] += verdicts - verdicts.mean()
    return np.asarray(np.linalg.solve(normal, totals), dtype=np.float64)


def standardised(scores: Floats) -> Floats:
    return np.asarray((scores - scores.mean()) / (scores.std() or 1))
