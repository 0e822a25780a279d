"""The start page, and the form that opens a session or a party."""

from functools import lru_cache
from typing import Annotated
from urllib.parse import parse_qs, urlencode

from fastapi import APIRouter, Form, Query, Request, Response
from pydantic import BaseModel, BeforeValidator, ValidationError

from reelpick.catalogue import Catalogue, Movie
from reelpick.interview import FilterError, Filters, Mode, Wish
from reelpick.sessions import MAX_SEED
from reelpick.sessions.tokens import new_token
from reelpick.sessions.visitors import Lately
from reelpick.web.dependencies import PartiesDep, SessionsDep
from reelpick.web.pages.artwork import drawn_genres
from reelpick.web.pages.chips import filter_chips, misread
from reelpick.web.pages.cookies import FILTERS, KnownVisitor, Visitor, with_cookie, without_cookies
from reelpick.web.pages.party_presenter import render_party
from reelpick.web.pages.rendering import redirect, render

router = APIRouter(include_in_schema=False)

_HAND = ("crime", "animation", "romance", "sci-fi", "thriller", "adventure")
_WELL_KNOWN = 300
_MOST_GENRES = 64
_REMEMBERED = {
    "mode",
    "year_from",
    "year_to",
    "without",
    "max_minutes",
    "for_kids",
    "only_watchlist",
    "rewatch",
}

OptionalNumber = Annotated[int | None, BeforeValidator(lambda typed: None if typed == "" else typed)]


class StartForm(BaseModel):
    mode: Mode = "exact"
    seed: OptionalNumber = None
    year_from: OptionalNumber = None
    year_to: OptionalNumber = None
    without: list[str] = []
    max_minutes: OptionalNumber = None
    for_kids: bool = False
    only_watchlist: bool = False
    like: str | None = None
    rewatch: bool = False
    words: str = ""
    subject: str | None = None
    key: str | None = None  # only the start page's own form has one

    def wish(self) -> Wish:
        parts = (("like", self.like), ("subjects", self.subject))
        return Wish.of((kind, value) for kind, value in parts if value is not None)

    def filters(self) -> Filters:
        without = tuple(sorted(set(self.without)))
        return Filters(
            self.year_from, self.year_to, without, self.max_minutes, self.for_kids, self.only_watchlist
        )


@router.get("/")
def start_page(
    request: Request,
    visitor: KnownVisitor,
    seed: Annotated[int | None, Query(ge=0, le=MAX_SEED)] = None,
    unfiltered: bool = False,
) -> Response:
    form = StartForm() if unfiltered else _remembered(request)
    return _page(request, form.model_copy(update={"seed": seed}), visitor)


@router.get("/s")
@router.get("/p")
def start_page_again(request: Request) -> Response:
    """After filters were refused, the address bar holds one of these. Reloading it leads to the start."""
    return redirect(request, "/")


@router.post("/s")
def start_session(
    request: Request,
    sessions: SessionsDep,
    known: KnownVisitor,
    visitor: Visitor,
    form: Annotated[StartForm, Form()],
) -> Response:
    try:
        session = sessions.start(
            form.mode,
            form.seed,
            form.filters(),
            history=known if known and sessions.histories.exists(known) else None,
            rewatch=form.rewatch,
            wish=form.wish(),
            words=form.words,
            visitor=visitor,
        )
    except FilterError as error:
        return _page(request, form, known, refusal=str(error))
    onward = redirect(request, f"/s/{session.id}", misread=misread(session, form.words))
    return _with_cookies(request, onward, visitor, form)


@router.post("/p")
def start_party(
    request: Request,
    parties: PartiesDep,
    known: KnownVisitor,
    visitor: Visitor,
    form: Annotated[StartForm, Form()],
) -> Response:
    try:
        party = parties.start(form.mode, form.filters(), host=visitor)
    except FilterError as error:
        return _page(request, form, known, refusal=str(error))
    if form.words.strip():  # the words are the host's own wish, so they are filled into the form for joining
        onward = render_party(request, party.id, visitor, words=form.words)
    else:
        onward = redirect(request, f"/p/{party.id}")
    return _with_cookies(request, onward, visitor, form)


def _with_cookies(request: Request, response: Response, visitor: str, form: StartForm) -> Response:
    """Remembers the visitor and the filters. Only the start page's own form can clear the filters."""
    if chosen := form.model_dump(include=_REMEMBERED, exclude_defaults=True):
        with_cookie(request, response, urlencode(chosen, doseq=True), FILTERS)
    elif form.key and FILTERS in request.cookies:
        without_cookies(request, response, FILTERS)
    return with_cookie(request, response, visitor)


def _remembered(request: Request) -> StartForm:
    chosen = parse_qs(request.cookies.get(FILTERS, ""))
    try:
        return StartForm.model_validate(
            {name: chosen[name] if name == "without" else chosen[name][0] for name in _REMEMBERED & {*chosen}}
        )
    except ValidationError:
        return StartForm()


def _page(request: Request, form: StartForm, visitor: str | None, refusal: str | None = None) -> Response:
    state = request.app.state
    catalogue = state.library.active()
    genres = catalogue.genres[:_MOST_GENRES]
    # The cookie may name genres of an earlier catalogue, which the form no longer offers.
    form = form.model_copy(update={"without": [genre for genre in form.without if genre in genres]})
    return render(
        request,
        "start.html",
        422 if refusal else 200,
        catalogue=catalogue,
        hand=_hand(catalogue),
        genres=genres,
        timed=any(movie.minutes for movie in catalogue.movies),
        suits_kids=any(movie.for_kids for movie in catalogue.movies),
        has_history=visitor is not None and state.sessions.histories.exists(visitor),
        lately=state.visitors.lately(visitor) if visitor else Lately(),
        form=form,
        chips=filter_chips(form.filters()),
        key=new_token(),
        refusal=refusal,
    )


@lru_cache(1)
def _hand(catalogue: Catalogue) -> list[Movie]:
    """The cards fanned out on the start page: well-known movies with short titles and different genres."""
    known = sorted(catalogue.movies[:_WELL_KNOWN], key=lambda movie: len(movie.title) > 20)
    first_of = {drawn_genres(movie)[0]: movie for movie in reversed(known)}
    varied = [first_of[genre] for genre in _HAND if genre in first_of]
    return list(dict.fromkeys(varied + known))[: len(_HAND)]
