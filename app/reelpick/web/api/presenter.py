"""Turns the use cases' results into the API's JSON."""

from collections.abc import Sequence
from functools import lru_cache

from fastapi import Request, Response

from reelpick.catalogue import Catalogue, Movie, Region
from reelpick.catalogue.movies import MOODS
from reelpick.interview.visit import Suggestion
from reelpick.sessions import Party, Session, SessionView
from reelpick.web.api import responses
from reelpick.web.api.requests import Filters, Wish
from reelpick.web.api.routing import as_json
from reelpick.web.other_sites import ShownPoster, outside_links, posters_of

_LEADING_REGIONS = 3
Movies = dict[str, responses.Movie]


def session_json(request: Request, session: Session) -> Response:
    visit, movies = session.visit, _session_movies(request, session)
    model = responses.Session(
        id=session.id,
        mode=visit.mode,
        status="asking" if session.pair else "done",
        step=session.step,
        pair=[movies[movie] for movie in session.pair] if session.pair else None,
        remaining=session.belief.remaining,
        confidence=session.confidence(),
        leading_regions=_leading_regions(session),
        answers=_answers(session, movies),
        recommendation=_recommendation(session, movies) if session.recommendation else None,
        seed=visit.seed,
        filters=Filters(**vars(visit.filters)),
        party=session.member.party_id if session.member else None,
        like=visit.like,
        seen=list(visit.seen),
        wish=Wish(**vars(visit.wish)),
        gave_way=Wish(**vars(session.gave_way())),
        suggested_subjects=[subject_model(session.catalogue, id_) for id_ in session.suggested_subjects()],
        catalogue=session.catalogue.id,
    )
    return as_json(model)


def share_json(request: Request, view: SessionView) -> Response:
    movies = _session_movies(request, view)
    model = responses.SharedResult(
        mode=view.visit.mode,
        confidence=view.confidence(),
        answers=_answers(view, movies),
        recommendation=_recommendation(view, movies),
        wish=Wish(**vars(view.visit.wish)),
        catalogue=view.catalogue.id,
    )
    return as_json(model)


def party_json(request: Request, party: Party) -> Response:
    recommendation = None
    if result := party.result:
        movies = movie_models(request, [party.movie(movie) for movie in result.movies])
        recommendation = responses.PartyRecommendation(
            movies=[
                responses.PartyMovie(**movies[movie], suits=list(suits))
                for movie, suits in zip(result.movies, result.suits, strict=True)
            ],
            members=[member.name for member in party.finished],
            mood=result.mood,
            far_apart=result.far_apart,
        )
    model = responses.Party(
        id=party.id,
        mode=party.mode,
        filters=Filters(**vars(party.filters)),
        members=[
            responses.Member(name=each.name, status="done" if each.done else "asking", step=each.step)
            for each in party.members
        ],
        recommendation=recommendation,
        catalogue=party.catalogue.id,
    )
    return as_json(model)


def movies_json(
    request: Request, catalogue: Catalogue, positions: Sequence[int], limit: int, offset: int
) -> Response:
    """One page of the movies at those positions of the catalogue."""
    movies = movie_models(request, [catalogue.movies[at] for at in positions[offset : offset + limit]])
    return as_json(responses.Page[responses.Movie](items=list(movies.values()), total=len(positions)))


def movie_models(request: Request, movies: Sequence[Movie]) -> Movies:
    """By movie id."""
    posters = posters_of(request, movies)
    return {movie.id: _movie(movie, posters.get(movie.id)) for movie in movies}


def region_model(region: Region) -> responses.Region:
    return responses.Region(id=region.id, name=region.name, size=region.size, genres=list(region.genres))


def subject_model(catalogue: Catalogue, subject_id: str) -> responses.Subject:
    found, size = catalogue.subjects[subject_id], catalogue.subject_sizes[subject_id]
    return responses.Subject(id=found.id, name=found.name, size=size, spoils=found.spoils)


def _session_movies(request: Request, view: SessionView) -> Movies:
    ids = [*(view.pair or ()), *(movie for answer in view.visit.answers for movie in answer.pair)]
    if result := view.recommendation:
        ids += [each.movie for each in (*result.movies, *result.also_loved)]
    return movie_models(request, [view.movie(movie) for movie in ids])


@lru_cache(1024)  # about 4 MB; each answer of a session repeats all the movies shown so far
def _movie(movie: Movie, poster: ShownPoster | None) -> responses.Movie:
    return responses.Movie(
        id=movie.id,
        title=movie.title,
        year=movie.year,
        genres=list(movie.true_genres),
        links=[responses.Link(site=link.site, url=link.url) for link in outside_links(movie)],
        poster_url=poster.url if poster else None,
        synopsis=poster.synopsis if poster else None,
        logline=movie.logline,
        director=movie.director,
        stars=list(movie.stars),
        minutes=movie.minutes,
        moods=responses.Moods(**dict(zip(MOODS, movie.moods, strict=True))) if movie.moods else None,
        for_kids=movie.for_kids,
        subjects=list(movie.subjects),
    )


def _leading_regions(view: SessionView) -> list[responses.RegionBelief]:
    shares, rounded = view.belief.region_shares.tolist(), view.belief.region_shares.round(9).tolist()
    # Several regions may hold every candidate; the recommended one then comes first.
    recommended = view.recommendation.region if view.recommendation else None
    ranked = sorted(
        view.catalogue.regions, key=lambda region: (-rounded[region.id], region.id != recommended)
    )
    return [
        responses.RegionBelief(**region_model(region), share=min(1.0, shares[region.id]))
        for region in ranked[:_LEADING_REGIONS]
        if shares[region.id] > 0
    ]


def _answers(view: SessionView, movies: Movies) -> list[responses.Answer]:
    return [
        responses.Answer(
            step=step,
            pair=[movies[movie] for movie in answer.pair],
            pick=answer.pick,
            unseen=[*answer.unseen],
        )
        for step, answer in enumerate(view.visit.answers)
    ]


def _recommendation(view: SessionView, movies: Movies) -> responses.Recommendation:
    result, reasons = view.finished(), view.reasons()

    def shelf(suggestions: Sequence[Suggestion]) -> list[responses.RecommendedMovie]:
        return [
            responses.RecommendedMovie(
                **movies[each.movie],
                because=list(each.because),
                why=reasons[each.movie],
                on_watchlist=each.movie in view.watchlist(),
            )
            for each in suggestions
        ]

    return responses.Recommendation(
        reason=result.reason,
        mood=view.mood(),
        region=region_model(view.catalogue.regions[result.region]),
        movies=shelf(result.movies),
        also_loved=shelf(result.also_loved),
    )
