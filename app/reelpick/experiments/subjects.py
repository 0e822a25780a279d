"""`reelpick bench subjects`: does someone who wants one subject get it?

The visitors owe nothing to Reelpick's labels or embedding. They go by the tags that members of MovieLens and
TMDB gave. A missing tag is no "no", so even a perfect shelf scores well under 100%.
"""

import csv
import gzip
import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import numpy as np
from sklearn.decomposition import TruncatedSVD
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.preprocessing import normalize

from reelpick.catalogue import Catalogue
from reelpick.errors import ReelpickError
from reelpick.experiments.report import Estimate, Report
from reelpick.experiments.visitors.people import TOP, Person, play
from reelpick.interview import Filters, Interviewer, Visit, Wish
from reelpick.interview.sentences import read_words
from reelpick.interview.visitor_model import VisitorModel
from reelpick.progress import Progress

BARS = {"forced": None, "declining": 0.7, "choosy": 1.8}  # the appeal under which each says "neither"
PLAIN, PAIRS, TAP, TYPED = "pairs, ranked by mood alone", "pairs", "pairs and one tap", "typed"
FIXED = "a list that ignores the picks"
_LAST_TAGGED_YEAR = Filters(year_to=2016)
_FACTORS, _PER_SOURCE = 40, 1.5
_MANY_PAIRS = 12


@dataclass(frozen=True)
class Taste:
    name: str
    appeals: dict[str, float]  # by the id of each tagged movie
    movies: frozenset[str]  # those that are tagged with the subject

    def share_of(self, shelf: Sequence[str]) -> float:
        return sum(movie in self.movies for movie in [m for m in shelf if m in self.appeals][:TOP]) / TOP


@dataclass(frozen=True)
class Row:
    way: str
    visitor: str
    tuned_on: Estimate  # the share on subject, for each half of the subjects
    held_out: Estimate
    pairs: Estimate
    long: Estimate  # visits of more than _MANY_PAIRS
    stray: Estimate  # visits that end in a region that none of their picks is from

    def cells(self) -> tuple[str, ...]:
        shares = self.tuned_on.percent, self.held_out.percent
        return self.way, self.visitor, *shares, self.pairs.rounded(), self.long.percent, self.stray.percent


def read_tastes(tags_file: Path, subjects_file: Path, catalogue: Catalogue) -> list[Taste]:
    tags: defaultdict[str, set[tuple[str, str]]] = defaultdict(set)
    try:
        patterns = {name: re.compile(each) for name, each in json.loads(subjects_file.read_bytes()).items()}
        opener = gzip.open if tags_file.suffix == ".gz" else open
        with opener(tags_file, "rt", encoding="utf-8-sig") as file:
            for row in csv.DictReader(file):
                if row["movieId"] in catalogue.index:
                    tags[row["movieId"]].add((row["tag"], row["source"]))
        documents = [
            [*sorted(tag for tag, _ in own), *catalogue.movies[catalogue.index[movie]].genres]
            for movie, own in tags.items()
        ]
        weights = TfidfVectorizer(analyzer=list, min_df=2).fit_transform(documents)
    except OSError as error:
        raise ReelpickError(f"cannot read {error.filename or tags_file}: {error.strerror or error}") from None
    except (KeyError, ValueError, TypeError, AttributeError, re.error, csv.Error) as error:
        raise ReelpickError(f"{tags_file} and {subjects_file} are not tags and subjects: {error!r}") from None
    places = normalize(TruncatedSVD(min(_FACTORS, weights.shape[1]), random_state=0).fit_transform(weights))
    tastes = []
    for name, pattern in patterns.items():
        sources = np.array([len({by for tag, by in own if pattern.fullmatch(tag)}) for own in tags.values()])
        if not sources.any():
            raise ReelpickError(f"{tags_file} tags no movie of the catalogue as {name!r}")
        cosines = places @ places[sources > 0].mean(axis=0)
        appeals = (cosines - cosines.mean()) / cosines.std() + _PER_SOURCE * sources
        tagged = frozenset(movie for movie, count in zip(tags, sources, strict=True) if count)
        tastes.append(Taste(name, dict(zip(tags, appeals.tolist(), strict=True)), tagged))
    return tastes


def subject_rows(
    catalogue: Catalogue, tastes: Sequence[Taste], per_subject: int, seed: int, progress: Progress
) -> Iterator[Row]:
    interviewers = Interviewer(catalogue), Interviewer(catalogue, model=VisitorModel(per_subject=0))
    for done, (visitor, bar) in enumerate(BARS.items()):
        progress("Playing visitors who want a subject", done / len(BARS))
        outcomes = defaultdict(list)
        for (at, taste), number in product(enumerate(tastes), range(per_subject)):
            rng = np.random.default_rng([seed, at, number])
            person = Person(taste.appeals, bar is not None, rng, bar or 0)
            for way, outcome in _ways(*interviewers, taste, person).items():
                outcomes[way].append(outcome)
        for way, own in outcomes.items():
            shares, pairs, stray = np.transpose(own)
            halves = Estimate.of_halves(shares.reshape(len(tastes), per_subject))
            long = Estimate.of(pairs > _MANY_PAIRS)
            yield Row(way, visitor, *halves, Estimate.of(pairs), long, Estimate.of(stray))
    best = [catalogue.movies[at].id for at in np.argsort(-catalogue.merit, kind="stable")]
    none = Estimate(0, 0)
    yield Row(FIXED, "", *Estimate.of_halves([taste.share_of(best) for taste in tastes]), none, none, none)


def _ways(
    interviewer: Interviewer, blind: Interviewer, taste: Taste, person: Person
) -> Mapping[str, tuple[float, ...]]:
    """For each way to ask: the share on subject, the pairs answered, and whether the ending strayed."""
    catalogue = interviewer.catalogue
    start = Visit(seed=int(person.rng.integers(2**63)), filters=_LAST_TAGGED_YEAR)
    wish = read_words(catalogue, taste.name).wish

    def outcome(asker: Interviewer, visit: Visit) -> tuple[float, ...]:
        result = asker.recommend(visit)
        shelf = asker.replace_seen(person.waving_away(visit, catalogue), result).movies
        picks = [catalogue.index[answer.pick] for answer in visit.answers if answer.pick is not None]
        stray = bool(picks) and not catalogue.membership[picks, result.region].any()
        return taste.share_of([each.movie for each in shelf]), visit.reply_count, stray

    plain = play(interviewer, start, person).visit
    offered = [subject for subject in interviewer.suggested_subjects(plain) if subject in wish.subjects]
    return {
        PLAIN: outcome(blind, plain),
        PAIRS: outcome(interviewer, plain),
        TAP: outcome(interviewer, replace(plain, wish=Wish(subjects=tuple(offered[:1])))),
        TYPED: outcome(interviewer, play(interviewer, replace(start, wish=wish), person).visit),
    }


def report_subjects(rows: Sequence[Row], report: Report) -> None:
    report.table(
        "The share of the first five movies that people tagged with the visitor's subject",
        ("way", "visitor", "subjects tuned on", "held out", "pairs", f"over {_MANY_PAIRS}", "stray ending"),
        [row.cells() for row in rows],
    )
    report.save({"rows": rows})
