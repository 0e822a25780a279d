"""The start page, and the form that opens a session or a party."""

from functools import lru_cache
from typing import Annotated

from fastapi import APIRouter, Form, Query, Request, Response
from pydantic import BaseModel, BeforeValidator

from reelpick.catalogue import Catalogue, Movie
from reelpick.interview import FilterError, Filters, Mode, Wish
from reelpick.library import Library
from reelpick.sessions import MAX_SEED
from reelpick.web.context import LibraryDep, PartiesDep, SessionsDep
from reelpick.web.pages.artwork import drawn_genres
from reelpick.web.pages.chips import misread
from reelpick.web.pages.cookie import OwnHistory, remembering
from reelpick.web.pages.party_presenter import PartyPagesDep
from reelpick.web.pages.rendering import redirect, render

router = APIRouter()

_HAND = ("crime", "animation", "romance", "sci-fi", "thriller", "adventure")
_WELL_KNOWN = 300
_MOST_GENRES = 64

OptionalNumber = Annotated[int | None, BeforeValidator(lambda typed: None if typed == "" else typed)]


class StartForm(BaseModel):
    mode: Mode = "exact"
    seed: OptionalNumber = None
    year_from: OptionalNumber = None
    year_to: OptionalNumber = None
    without: list[str] = []
    max_minutes: OptionalNumber = None
    for_kids: bool = False
    like: str | None = None
    rewatch: bool = False
    words: str = ""
    subject: str | None = None

    def wish(self) -> Wish:
        parts = (("like", self.like), ("subjects", self.subject))
        return Wish.of((kind, value) for kind, value in parts if value is not None)

    def filters(self) -> Filters:
        without = tuple(sorted(set(self.without)))
        return Filters(self.year_from, self.year_to, without, self.max_minutes, self.for_kids)


@router.get("/")
def start_page(
    request: Request,
    library: LibraryDep,
    own: OwnHistory,
    seed: Annotated[int | None, Query(ge=0, le=MAX_SEED)] = None,
) -> Response:
    return _page(request, library, StartForm(seed=seed), own)


@router.get("/s")
@router.get("/p")
def start_page_again(request: Request) -> Response:
    """Where the address bar stands after filters were refused."""
    return redirect(request, "/")


@router.post("/s")
def start_session(
    request: Request,
    sessions: SessionsDep,
    library: LibraryDep,
    own: OwnHistory,
    form: Annotated[StartForm, Form()],
) -> Response:
    try:
        session = sessions.start(
            form.mode,
            form.seed,
            form.filters(),
            history=own,
            rewatch=form.rewatch,
            wish=form.wish(),
            words=form.words,
        )
    except FilterError as error:
        return _page(request, library, form, own, refusal=str(error))
    onward = redirect(request, f"/s/{session.id}", misread=misread(session, form.words))
    return remembering(request, onward, own)


@router.post("/p")
def start_party(
    request: Request,
    parties: PartiesDep,
    pages: PartyPagesDep,
    library: LibraryDep,
    own: OwnHistory,
    form: Annotated[StartForm, Form()],
) -> Response:
    try:
        party = parties.start(form.mode, form.filters())
    except FilterError as error:
        return _page(request, library, form, own, refusal=str(error))
    if form.words.strip():  # they are the founder's own, and wait in the form that joins
        return pages.party(party.id, offer_history=own is not None, words=form.words)
    return redirect(request, f"/p/{party.id}")


def _page(
    request: Request, library: Library, form: StartForm, history: str | None, refusal: str | None = None
) -> Response:
    catalogue = library.active()
    return render(
        request,
        "start.html",
        422 if refusal else 200,
        catalogue=catalogue,
        hand=_hand(catalogue),
        genres=catalogue.genres[:_MOST_GENRES],
        timed=any(movie.minutes for movie in catalogue.movies),
        suits_kids=any(movie.for_kids for movie in catalogue.movies),
        has_history=history is not None,
        form=form,
        refusal=refusal,
    )


@lru_cache(1)
def _hand(catalogue: Catalogue) -> list[Movie]:
    """Well-known movies with short titles, and as unlike one another as the catalogue allows."""
    known = sorted(catalogue.movies[:_WELL_KNOWN], key=lambda movie: len(movie.title) > 20)
    first_of = {drawn_genres(movie)[0]: movie for movie in reversed(known)}
    varied = [first_of[genre] for genre in _HAND if genre in first_of]
    return list(dict.fromkeys(varied + known))[: len(_HAND)]
