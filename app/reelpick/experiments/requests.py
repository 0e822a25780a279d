"""`reelpick bench requests`: from a real request's text alone, are the movies those that people suggested?"""

import gc
import gzip
import json
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from reelpick.catalogue import Catalogue, Movie
from reelpick.catalogue.tables.titles import parse_title
from reelpick.errors import ReelpickError
from reelpick.experiments.moods.judgements import standardised
from reelpick.experiments.report import Estimate, Report
from reelpick.interview import Interviewer, Visit
from reelpick.interview.sentences import MAX_LETTERS, read_words
from reelpick.interview.shelves import SHELF_SIZE

WORDS, EXAMPLE, FIXED = "the words", "one named movie, given", "a list of the best liked"
_FEWEST_SUGGESTIONS = 5


class Request(NamedTuple):
    text: str
    named: list[str]  # the ids of the movies that it mentions
    suggested: set[str]


def read_requests(path: Path, catalogue: Catalogue) -> list[Request]:
    """Those with enough suggestions in the catalogue."""

    def ids(titles: Sequence[str]) -> list[str]:
        wanted = (Movie("", title, year, (), others) for title, year, others in map(parse_title, titles))
        return [catalogue.movies[at].id for at in map(catalogue.finder.find, wanted) if at is not None]

    try:
        with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8-sig") as file:
            rows = [json.loads(line) for line in file if line.strip()]
        requests = [
            Request(r["text"][:MAX_LETTERS], ids(r["mentioned"]), {*ids(r["suggested"])}) for r in rows
        ]
    except OSError as error:
        raise ReelpickError(f"cannot read {path}: {error.strerror or error}") from None
    except (KeyError, ValueError, TypeError) as error:
        raise ReelpickError(f"{path} is not JSON Lines of text, mentioned and suggested: {error!r}") from None
    usable = [request for request in requests if len(request.suggested) >= _FEWEST_SUGGESTIONS]
    if len(usable) < 2:
        raise ReelpickError(
            f"{path} needs two requests with {_FEWEST_SUGGESTIONS} suggestions in the catalogue"
        )
    return usable


def precisions(interviewer: Interviewer, requests: Sequence[Request], seed: int) -> dict[str, list[float]]:
    """For each way to answer, each request's precision at 10. Every visit is finished at once."""
    catalogue = interviewer.catalogue
    # Stars weigh far more than fame in what people suggest, so this is the strongest fixed list.
    stars, fame = standardised(catalogue.stars_below_best.astype(float)), standardised(np.log(catalogue.fame))
    standing = 3 * stars + fame
    best_liked = [catalogue.movies[at].id for at in np.argsort(-standing, kind="stable")]

    def shelf(visit: Visit) -> list[str]:
        return [each.movie for each in interviewer.recommend(visit).movies]

    ways: dict[str, Callable[[Request, Visit], list[str]]] = {
        WORDS: lambda request, visit: shelf(
            interviewer.with_wish(visit, *read_words(catalogue, request.text))
        ),
        EXAMPLE: lambda request, visit: shelf(Visit(seed=visit.seed, like=next(iter(request.named), None))),
        FIXED: lambda request, _: [movie for movie in best_liked if movie not in request.named][:SHELF_SIZE],
    }
    return {
        way: [
            len(request.suggested.intersection(answer(request, Visit(seed=seed * len(requests) + at))))
            / SHELF_SIZE
            for at, request in enumerate(requests)
        ]
        for way, answer in ways.items()
    }


def reading_seconds(catalogue: Catalogue, requests: Sequence[Request]) -> float:
    """The slowest reading of the requests' text, cut into pieces of the greatest length."""
    text, times = " ".join(request.text for request in requests), []
    gc.freeze()  # as a worker does, so that no collection walks the catalogue
    for start in range(0, len(text), MAX_LETTERS):
        began = time.perf_counter()
        read_words(catalogue, text[start : start + MAX_LETTERS])
        times.append(time.perf_counter() - began)
    gc.unfreeze()
    return max(times)


def run_requests(catalogue: Catalogue, data: Path, seed: int, report: Report) -> None:
    requests = read_requests(data, catalogue)
    by_way = precisions(Interviewer(catalogue), requests, seed)
    seconds = reading_seconds(catalogue, requests)
    halves = {way: Estimate.of_halves(each) for way, each in by_way.items()}
    report.table(
        f"Precision at 10 for {len(requests)} requests; {MAX_LETTERS:,} characters are read in at most "
        f"{1000 * seconds:.0f} ms",
        ("from", "requests tuned on", "held out"),
        [(way, one.rounded(3), other.rounded(3)) for way, (one, other) in halves.items()],
    )
    rows = [{"from": way, "tuned_on": one, "held_out": other} for way, (one, other) in halves.items()]
    report.save({"rows": rows, "requests": len(requests), "reading_seconds": seconds})
