"""Turns the use cases' results into the API's models."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Annotated

import numpy as np
from fastapi import Depends, Request

from reelpick.catalogue import Catalogue, Movie, Region
from reelpick.catalogue.movies import MOODS
from reelpick.interview.visit import Recommendation, Suggestion, Wish
from reelpick.library import Library
from reelpick.sessions import Party, Session, SessionView
from reelpick.settings import Settings
from reelpick.web.api import requests, responses
from reelpick.web.api.requests import Filters
from reelpick.web.links import outside_links, poster_url

_LEADING_REGIONS = 3
Movies = dict[str, responses.Movie]


class Presenter:
    def __init__(self, library: Library, settings: Settings) -> None:
        self._library = library
        self._settings = settings

    def movies(self, movies: Sequence[Movie]) -> Movies:
        posters = self._library.posters(movies)
        return {
            movie.id: _movie(movie, poster_url(self._settings, poster), poster.synopsis)
            if (poster := posters.get(movie.id))
            else _movie(movie, None, None)
            for movie in movies
        }

    def movie_page(
        self, catalogue: Catalogue, positions: Sequence[int], limit: int, offset: int
    ) -> responses.Page[responses.Movie]:
        movies = self.movies([catalogue.movies[position] for position in positions[offset : offset + limit]])
        return responses.Page[responses.Movie](items=list(movies.values()), total=len(positions))

    def session(self, session: Session) -> responses.Session:
        visit, belief, movies = session.visit, session.belief, self._movies_of(session)
        return responses.Session(
            id=session.id,
            mode=visit.mode,
            status="asking" if session.pair else "done",
            step=session.step,
            pair=[movies[movie] for movie in session.pair] if session.pair else None,
            remaining=belief.remaining,
            confidence=session.confidence(),
            leading_regions=_leading_regions(session),
            answers=_answers(session, movies),
            recommendation=_recommendation(session, session.recommendation, movies)
            if session.recommendation
            else None,
            seed=visit.seed,
            filters=Filters(**vars(visit.filters)),
            party=session.member.party_id if session.member else None,
            like=visit.like,
            seen=list(visit.seen),
            wish=_wish(visit.wish),
            gave_way=_wish(session.gave_way()),
            suggested_subjects=[subject(session.catalogue, id_) for id_ in session.suggested_subjects()],
            catalogue=session.catalogue.id,
        )

    def shared(self, view: SessionView) -> responses.SharedResult:
        movies = self._movies_of(view)
        return responses.SharedResult(
            mode=view.visit.mode,
            confidence=view.confidence(),
            answers=_answers(view, movies),
            recommendation=_recommendation(view, view.finished(), movies),
            wish=_wish(view.visit.wish),
            catalogue=view.catalogue.id,
        )

    def party(self, party: Party) -> responses.Party:
        recommendation = None
        if result := party.result:
            movies = self.movies([party.movie(movie) for movie in result.movies])
            recommendation = responses.PartyRecommendation(
                movies=[
                    responses.PartyMovie(**vars(movies[movie]), suits=list(suits))
                    for movie, suits in zip(result.movies, result.suits, strict=True)
                ],
                members=[member.name for member in party.finished],
                mood=result.mood,
                far_apart=result.far_apart,
            )
        return responses.Party(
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

    def _movies_of(self, view: SessionView) -> Movies:
        ids = [*(view.pair or ()), *(movie for answer in view.visit.answers for movie in answer.pair)]
        if result := view.recommendation:
            ids += [each.movie for each in (*result.movies, *result.also_loved)]
        return self.movies([view.movie(movie) for movie in ids])


async def _presenter(request: Request) -> Presenter:
    return Presenter(request.app.state.library, request.app.state.settings)


PresenterDep = Annotated[Presenter, Depends(_presenter)]


def region(region: Region) -> responses.Region:
    return responses.Region(id=region.id, name=region.name, size=region.size, genres=list(region.genres))


def subject(catalogue: Catalogue, subject_id: str) -> responses.Subject:
    found, size = catalogue.subjects[subject_id], catalogue.subject_sizes[subject_id]
    return responses.Subject(id=found.id, name=found.name, size=size, spoils=found.spoils)


@lru_cache(1024)  # about 4 MB
def _movie(movie: Movie, poster_url: str | None, synopsis: str | None) -> responses.Movie:
    return responses.Movie(
        id=movie.id,
        title=movie.title,
        year=movie.year,
        genres=list(movie.true_genres),
        links=[responses.Link(site=link.site, url=link.url) for link in outside_links(movie)],
        poster_url=poster_url,
        synopsis=synopsis,
        logline=movie.logline,
        director=movie.director,
        stars=list(movie.stars),
        minutes=movie.minutes,
        moods=responses.Moods(**dict(zip(MOODS, movie.moods, strict=True))) if movie.moods else None,
        for_kids=movie.for_kids,
        subjects=list(movie.subjects),
    )


@lru_cache(256)
def _wish(wish: Wish) -> requests.Wish:
    return requests.Wish.model_validate(vars(wish))


def _leading_regions(view: SessionView) -> list[responses.RegionBelief]:
    shares = view.belief.region_shares
    # Several regions may hold every candidate; the recommended one then comes first.
    passed_over = np.arange(len(shares)) != (view.recommendation.region if view.recommendation else -1)
    return [
        responses.RegionBelief(**vars(region(view.catalogue.regions[leader])), share=min(1.0, shares[leader]))
        for leader in np.lexsort((passed_over, -shares.round(9)))[:_LEADING_REGIONS]
        if shares[leader] > 0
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


def _recommendation(view: SessionView, result: Recommendation, movies: Movies) -> responses.Recommendation:
    reasons = view.reasons()

    def shelf(suggestions: Sequence[Suggestion]) -> list[responses.RecommendedMovie]:
        return [
            responses.RecommendedMovie(
                **vars(movies[each.movie]),
                because=list(each.because),
                why=reasons[each.movie],
                on_watchlist=each.movie in view.watchlist(),
            )
            for each in suggestions
        ]

    return responses.Recommendation(
        reason=result.reason,
        mood=view.mood(),
        region=region(view.catalogue.regions[result.region]),
        movies=shelf(result.movies),
        also_loved=shelf(result.also_loved),
    )
