"""What each row of a list says: whether it is a movie, how it was rated, and whether it was watched.

The rows that mention the same movie are then gathered into one `Entry`.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import repeat
from typing import Literal, NamedTuple, TypeVar

from reelpick.catalogue.exports import faults
from reelpick.catalogue.exports.formats import IMDB_ID, LONGEST_CELL, Sheet
from reelpick.catalogue.exports.sites import Kind, kind_in
from reelpick.catalogue.lookup.spelling import title_key
from reelpick.catalogue.movies import Movie
from reelpick.catalogue.tables import cells
from reelpick.catalogue.tables.cells import bare_number, is_missing, number
from reelpick.catalogue.tables.faults import CellError, quoted
from reelpick.catalogue.tables.rows import PADDING
from reelpick.catalogue.tables.titles import parse_title, year_in

# IMDb gives a title's type in the member's language, and Netflix the word for a season.
_SERIES = re.compile("seri|episod|folge|capitulo|pilot|podcast|show|season|^tv$")
_NO_MOVIE = re.compile("musi[ck]|clip|game|jeu|videospiel|juego|gioco|jogo")
_MOVIE = re.compile("movie|film|pelicula|short|court|corto|curta|video|spe[cz]ial|documenta")
_EPISODE = re.compile(
    r"[:,(-] ?(?i:(?:season|series|staffel|saison|temporada|stagione|seizoen|s[äæe]song?|sezon) [0-9]"
    r"|(?:limited series|mini-?s[eé]rie\w*):|s[0-9]+ ?e[0-9])"
)
_NUMBERED_SEASON = re.compile("[:：][^:：]*[0-9][^:：]*[:：]")
_UNFINISHED = ("watching", "dropped", "hold", "on hold", "notinteresting")
_NO = ("no", "n", "false", "0", "0.0", "not yet", "☐", "❌")
_LEAST_SECONDS = 20 * 60
_DURATION = re.compile("([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}))?")
_OUT_OF = re.compile("(.+?) ?(?:/ ?(5|10|100)|%)")
_ISO_DATE = re.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}")
_TITLE_AS_DECIMAL = re.compile("([0-9]{2,})[.,]00?")  # 1917.0, but 2.0 is a movie
_HIDDEN = -1  # MovieLens's rating of a movie that its member does not want to be shown
_BARE_TITLES = ("Letterboxd", "IMDb", "Trakt", "Simkl")  # these put no year or season in a title
_T = TypeVar("_T")


@dataclass(frozen=True, slots=True)
class Entry:
    movie: Movie
    watched: bool
    rating: float | None  # in stars, from 0.5 to 5
    watchlist: bool
    # Nothing told the list's kind, so it was taken to be the site's usual one. The visitor should be told.
    assumed: bool = field(default=False, compare=False)
    # The movie is not out yet, so it must not be matched with an older one of the same title.
    announced: bool = field(default=False, compare=False)


class Mention(NamedTuple):
    """What one row says. It holds no `Movie`, because those are slow to make and most have several rows."""

    movie: tuple[str, str, int | None, tuple[()], tuple[str, ...], str | None, int | None]  # its first fields
    kind: Kind
    rating: float | None
    logged: str | None  # a diary's date, or "" if that is unclear; None for the current rating
    assumed: bool
    announced: bool


def gathered(mentions: Iterable[Mention]) -> list[Entry]:
    by_movie: dict[object, list[Mention]] = {}
    for mention in mentions:
        imdb_id, tmdb_id = mention.movie[5:]
        by_movie.setdefault(imdb_id or tmdb_id or mention.movie[:3], []).append(mention)
        if len(by_movie) > faults.MAX_MOVIES:
            raise faults.too_large(f"{faults.MAX_MOVIES:,} movies")
    return [_entry(same) for same in by_movie.values()]


def _entry(mentions: list[Mention]) -> Entry:
    watched = watchlist = False
    current, latest, rating = set(), "", None
    for _, kind, stars, logged, _, _ in mentions:
        watched = watched or kind == "watched" or bool(stars)
        watchlist = watchlist or kind == "watchlist"
        if stars and logged is None:
            current.add(stars)
        elif stars and logged is not None and logged >= latest:
            latest, rating = logged, stars
    if current:
        # Two current ratings are of two movies that share a title and a year; nothing tells which is which.
        rating = current.pop() if len(current) == 1 else None
    first = mentions[0]
    return Entry(
        Movie(*first.movie), watched, rating, watchlist, first.assumed, first.announced and not watched
    )


def mentions_in(sheet: Sheet, told: Kind | None) -> Iterator[Mention]:
    """`told` is the kind of the rows that do not tell their own."""

    def column(role: str, read: Callable[[str], _T]) -> Iterator[_T]:
        """Each distinct cell is read once, which for years, ratings and types is next to no work."""
        texts, values = sheet.columns.get(role, ()), {}
        for cell in dict.fromkeys(texts):
            try:
                values[cell] = read(cell.strip(PADDING)[:LONGEST_CELL])
            except CellError as error:
                raise sheet.fault(error, sheet.places[texts.index(cell)]) from None
        return map(values.__getitem__, texts) if texts else repeat(read(""))

    site = sheet.site
    bare, is_diary = site.name in _BARE_TITLES, "logged" in sheet.columns
    best = site.best or _scale(sheet.columns.get("rating", ()))
    rows = zip(
        sheet.places,
        _viewed(sheet) if site.name == "Netflix" else column("type", partial(_is_movie, bool(site.name))),
        column("title", partial(_titles, bare)),
        column("original", title_in),
        column("year", partial(_year, bool(site.marks))),
        column("id", _movielens_id) if site.name == "MovieLens" else repeat(""),
        column("imdb", _imdb_id),
        column("link", _linked_id),
        column("tmdb", lambda cell: cells.tmdb_id(bare_number(cell)) if cell else None),
        column("rating", partial(_stars, best, site.name == "MovieLens")) if best else repeat(None),
        column("status", _status),
        column("seen", _seen),
        # A spreadsheet's 01/02/2024 is ambiguous, so the order of the rows decides.
        column("logged", lambda cell: None if is_missing(cell) else cell if _ISO_DATE.match(cell) else ""),
        strict=False,
    )
    for at, is_movie, titles, original, year, id_, imdb, linked, tmdb, rating, status, seen, logged in rows:
        if is_movie is False or not titles or rating == _HIDDEN or (status == "begun" and not rating):
            continue
        title, year, others, imdb = titles[0] or original, titles[1] or year, titles[2], imdb or linked
        if original and original != title:
            others = (*others, original)
        if is_movie is None:  # it may be a series, which only IMDb's id cannot confuse with a movie
            title, year, tmdb = title if imdb else "", None, None
        if not (title or imdb or tmdb):
            continue
        if "\ufffd" in title and not (imdb or tmdb):
            cause = f"{quoted(title)} is in an unknown encoding; a spreadsheet must save it as CSV UTF-8"
            raise sheet.fault(cause, at)
        said = site.kind or seen or (None if status == "begun" else status)
        if not said and not site.keeps_rated and (rating or logged is not None):
            said = "watched"
        if not (kind := said or told or site.usual):
            raise faults.unknown_kind(title or imdb or str(tmdb))
        movie = (id_, title or imdb or "", year, (), others, imdb, tmdb)
        date = (logged or "") if is_diary else None
        yield Mention(movie, kind, rating, date, not (said or told), bare and not (year or imdb or tmdb))


def _viewed(sheet: Sheet) -> Iterator[bool]:
    """Netflix also lists trailers, what was only begun, and episodes as "Show: Season 1: Pilot"."""
    titles, durations, extras = (sheet.columns.get(role, ()) for role in ("title", "duration", "extra"))
    seconds: Counter[str] = Counter()
    for title, duration, extra in zip(titles, durations, extras, strict=False):
        if not extra.strip() and (played := _DURATION.match(duration.strip())):
            seconds[title] += 3600 * int(played[1]) + 60 * int(played[2]) + int(played[3] or 0)
    # Whatever the language, a season has a number, or more episodes than a movie has parts.
    seasons = Counter(title.rpartition(": ")[0] for title in set(titles) if title.count(": ") > 1)
    for title in titles:
        is_episode = seasons[title.rpartition(": ")[0]] > 2 or _NUMBERED_SEASON.search(title[:LONGEST_CELL])
        yield not is_episode and (not durations or seconds[title] >= _LEAST_SECONDS)


def title_in(cell: str) -> str:
    text = cell[:LONGEST_CELL]
    if not text.isascii():  # JSON can hold a lone surrogate, which no page or database accepts
        text = text.encode(errors="replace").decode()
    elif text.endswith("0") and (decimal := _TITLE_AS_DECIMAL.fullmatch(text)):
        return decimal[1]
    return cells.clean_text(cells.without_entities(text))


def _titles(bare: bool, cell: str) -> tuple[str, int | None, tuple[str, ...]] | None:
    """The title, a year that it holds, and other titles. None for a season or an episode."""
    title = title_in(cell)
    if not bare and _EPISODE.search(title):
        return None
    may_hold_more = not bare and ("," in title or title.endswith((")", "]")))
    return parse_title(title) if may_hold_more else (title, None, ())


def _movielens_id(cell: str) -> str:
    return bare_number(cells.identifier(cell))


def _imdb_id(cell: str) -> str | None:
    return cell if IMDB_ID.fullmatch(cell) else cells.imdb_id(bare_number(cell))


def _linked_id(cell: str) -> str | None:
    return found[0] if "tt" in cell and (found := IMDB_ID.search(cell)) else None


def _is_movie(from_site: bool, title_type: str) -> bool | None:
    """None for a site's word that is not known. In a visitor's own table the type may well be a genre."""
    key = title_key(title_type)
    if _SERIES.search(key) or (from_site and _NO_MOVIE.search(key)):
        return False
    return True if _MOVIE.search(key) or not (from_site and key) else None


def _status(cell: str) -> Kind | Literal["begun"] | None:
    word = cell.lower()
    return "begun" if word in _UNFINISHED else "watched" if word == "completed" else kind_in(word)


def _seen(cell: str) -> Kind | None:
    """A column named Watched holds a tick, a date, or a no."""
    return None if is_missing(cell) else "watchlist" if cell.lower() in _NO else kind_in(cell) or "watched"


def _year(strict: bool, cell: str) -> int | None:
    year = year_in(cell) or year_in(bare_number(cell))
    if strict and year is None and not is_missing(cell) and number(cell) is None and cell != "????":
        raise CellError(f"{quoted(cell)} is not a year")
    return year


def _scale(column: Sequence[str]) -> int | None:
    """The smallest of 5, 10 and 100 that holds nearly all ratings. None for words, such as "PG-13"."""
    counts = Counter(cell.strip(PADDING)[:LONGEST_CELL] for cell in column)
    values = sorted(value for cell, count in counts.items() for value in [number(cell)] * count if value)
    if not values:
        return 5 if any(map(_OUT_OF.fullmatch, counts)) else None
    return next((best for best in (5, 10) if values[len(values) * 19 // 20] <= best), 100)


def _stars(best: int, hides: bool, cell: str) -> float | None:
    """A rating out of `best` as stars. Zero is no rating, since spreadsheets fill gaps with it."""
    if fraction := _OUT_OF.fullmatch(cell):
        cell, best = fraction[1], int(fraction[2] or 100)
    value, least = 0 if is_missing(cell) else number(cell), min(best / 10, 1)
    if value == 0 or (hides and value == _HIDDEN):
        return value or None
    if value is None or not least <= value <= best:
        raise CellError(f"the rating {quoted(cell)} is not a number from {least:g} to {best}")
    return max(value * 5 / best, 0.5)
