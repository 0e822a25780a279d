"""The pages on which a visitor adds lists to their history, corrects it, or has everything forgotten."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Depends, Form, Query, Request, Response, UploadFile

from reelpick.catalogue import Catalogue, Movie
from reelpick.catalogue.exports import ExportError, ExportTooLargeError, Kind, UnknownKindError
from reelpick.catalogue.lookup.spelling import plain_text
from reelpick.sessions import Upload
from reelpick.sessions.histories import MatchedList, key_of, match_list
from reelpick.sessions.tokens import PATTERN, new_token
from reelpick.web import MAX_UPLOAD_BYTES
from reelpick.web.dependencies import HistoriesDep, LibraryDep, VisitorsDep
from reelpick.web.pages.cookies import FILTERS, VISITOR, KnownVisitor, Visitor, with_cookie, without_cookies
from reelpick.web.pages.rendering import redirect, render

router = APIRouter(prefix="/history", include_in_schema=False)

_PAGE_SIZE = 20
_MOST_UNMATCHED, _MOST_GUESSED = 1000, 10
_MOST_TYPED = 200_000  # this many characters stay under Starlette's limit of 1 MB for a field


@dataclass(frozen=True)
class HistoryPage:
    """The history page with its query parameters, which every link and form on it passes on."""

    request: Request
    histories: HistoriesDep
    party: Annotated[str | None, Query(pattern=f"^{PATTERN}$")] = None  # the party to return to
    q: Annotated[str | None, Query(max_length=200)] = None
    page: Annotated[int | None, Query(ge=1)] = None

    def redirect(self) -> Response:
        return redirect(self.request, "/history", party=self.party, q=self.q, page=self.page)

    def render(
        self,
        visitor: str | None,
        status: int = 200,
        *,
        upload: Upload | None = None,
        guesses: dict[Movie, list[Movie]] | None = None,
        refusal: str | None = None,
        titles: str = "",
        forgotten: bool = False,
    ) -> Response:
        contents = self.histories.contents(visitor) if visitor else None
        movies = contents.movies if contents else []
        if sought := plain_text(self.q or ""):
            movies = [each for each in movies if sought in plain_text(each.title)]
        pages = max(1, -(-len(movies) // _PAGE_SIZE))
        page = min(self.page or 1, pages)
        return render(
            self.request,
            "history.html",
            status,
            is_known=visitor is not None,
            contents=contents,
            movies=[(each, key_of(each)) for each in movies[(page - 1) * _PAGE_SIZE :][:_PAGE_SIZE]],
            party=self.party,
            q=self.q or None,
            page=page,
            pages=pages,
            upload=upload,
            guesses=guesses or {},
            refusal=refusal,
            titles=titles,
            forgotten=forgotten,
            key=new_token(),
            max_bytes=MAX_UPLOAD_BYTES,
            most_typed=_MOST_TYPED,
            most_unmatched=_MOST_UNMATCHED,
        )


Page = Annotated[HistoryPage, Depends()]


async def _titles(titles: Annotated[list[str] | None, Form()] = None) -> str:
    """The typed lines, or the ticked guesses."""
    return "\n".join(titles or ())


Titles = Annotated[str, Depends(_titles)]


def _guesses(catalogue: Catalogue, unmatched: list[Movie]) -> dict[Movie, list[Movie]]:
    """What a few titles without a year may have meant. Search forgives a typo, which matching must not."""
    undated = [movie for movie in unmatched if movie.title and not movie.year]
    found = {movie: catalogue.search(movie.title[:200])[:3] for movie in undated[:_MOST_GUESSED]}
    return {movie: [catalogue.movies[at] for at in meant] for movie, meant in found.items() if meant}


def _matched(
    library: LibraryDep,
    titles: Titles,
    file: UploadFile | None = None,
    kind: Annotated[Kind | None, Form()] = None,
) -> MatchedList | ExportError:
    """Runs before the route, so that an upload that runs out of time while it is matched stores nothing."""
    name, content = (file.filename or "", file.file.read()) if file else ("", titles.encode(errors="replace"))
    try:
        try:
            return match_list(library.active(), name, content, kind)
        except UnknownKindError:  # the page then says that it took the list as watched, and offers a switch
            return match_list(library.active(), name, content, "watched")
    except ExportError as error:
        return error


@router.get("")
def history_page(page: Page, visitor: KnownVisitor, forgotten: bool = False) -> Response:
    return page.render(visitor, forgotten=forgotten and not visitor)


@router.post("")
def upload(
    page: Page,
    known: KnownVisitor,
    visitor: Visitor,
    matched: Annotated[MatchedList | ExportError, Depends(_matched)],
    titles: Titles,
    kind: Annotated[Kind | None, Form()] = None,
) -> Response:
    """Answers with the page itself, because the titles that did not match are not stored."""
    if isinstance(matched, ExportError):
        status = 413 if isinstance(matched, ExportTooLargeError) else 422
        return page.render(known, status, refusal=str(matched), titles=titles)
    done = page.histories.add(matched, visitor)
    guessed = kind is None and any(each.taken_as for each in matched.found)
    if page.party and not (done.unmatched or guessed):
        response = redirect(page.request, f"/p/{page.party}", added=done.matched)
    else:
        response = page.render(visitor, upload=done, guesses=_guesses(matched.catalogue, done.unmatched))
    return with_cookie(page.request, response, visitor)


@router.post("/kind")
def correct_kind(page: Page, visitor: KnownVisitor, kind: Kind) -> Response:
    if visitor:
        page.histories.take_as(visitor, kind)
    return page.redirect()


@router.post("/remove")
def remove_movie(page: Page, visitor: KnownVisitor, movie: str) -> Response:
    if visitor:
        page.histories.remove(visitor, movie)
    return page.redirect()


@router.get("/forget")
def ask_before_forgetting(request: Request) -> Response:
    return render(request, "forget.html")


@router.post("/forget")
def forget(request: Request, visitors: VisitorsDep, visitor: KnownVisitor) -> Response:
    if visitor:
        visitors.forget(visitor)
    return without_cookies(request, redirect(request, "/history", forgotten=1), VISITOR, FILTERS)
