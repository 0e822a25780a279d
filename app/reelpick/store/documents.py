"""The JSON inside columns. These keys are a stored format: renaming one needs a migration.

Those that are read with a default are missing in earlier formats.
"""

from typing import Any

from reelpick.interview.visit import Answer, Filters, Recommendation, Suggestion, Visit, Wish

Document = dict[str, Any]


def filters_document(filters: Filters) -> Document:
    return {
        "year_from": filters.year_from,
        "year_to": filters.year_to,
        "without_genres": filters.without_genres,
        "max_minutes": filters.max_minutes,
        "for_kids": filters.for_kids,
        "only_watchlist": filters.only_watchlist,
    }


def read_filters(document: Document) -> Filters:
    return Filters(**{**document, "without_genres": tuple(document["without_genres"])})


def wish_document(wish: Wish) -> Document:
    return {kind: values for kind, values in vars(wish).items() if values}


def read_wish(document: Document | None) -> Wish:
    return Wish(**{kind: tuple(values) for kind, values in (document or {}).items()})


def recommendation_document(recommendation: Recommendation) -> Document:
    return {
        "reason": recommendation.reason,
        "region": recommendation.region,
        "movies": [(each.movie, each.because) for each in recommendation.movies],
        "also_loved": [(each.movie, each.because) for each in recommendation.also_loved],
        "mood": recommendation.mood,
    }


def read_recommendation(document: Document) -> Recommendation:
    movies, also_loved = (
        tuple(Suggestion(movie, tuple(because)) for movie, because in document[shelf])
        for shelf in ("movies", "also_loved")
    )
    return Recommendation(
        document["reason"], document["region"], movies, also_loved, document.get("mood", "")
    )


def visit_document(visit: Visit) -> Document:
    return {
        "mode": visit.mode,
        "seed": visit.seed,
        "filters": filters_document(visit.filters),
        "answers": [{"pair": each.pair, "pick": each.pick, "unseen": each.unseen} for each in visit.answers],
        "resumed_at": visit.resumed_at,
        "seen": visit.seen,
        "like": visit.like,
        "wish": wish_document(visit.wish),
    }


def read_visit(document: Document) -> Visit:
    return Visit(
        mode=document["mode"],
        seed=document["seed"],
        filters=read_filters(document["filters"]),
        answers=tuple(
            Answer(tuple(each["pair"]), each["pick"], tuple(each["unseen"])) for each in document["answers"]
        ),
        resumed_at=document["resumed_at"],
        seen=tuple(document["seen"]),
        like=document.get("like"),
        wish=read_wish(document.get("wish")),
    )
