"""A visit's wish and filters as chips. A button names the part to add or drop, as in "subjects:heist"."""

from dataclasses import replace
from typing import Literal, NamedTuple

from reelpick.interview import Filters, Visit, Wish
from reelpick.interview.sentences import Understood, read_words
from reelpick.interview.wording import label_of
from reelpick.sessions import InvalidRequestError, SessionView

NUDGES = {
    "more:funny": "Funnier",
    "less:dark": "Lighter",
    "more:dark": "Darker",
    "more:recent": "Newer",
    "less:recent": "Older",
    "less:known": "Less known",
}
Misread = Literal["nothing", "limits"]  # none of the words was understood, or their limits left no movie


class Chip(NamedTuple):
    label: str
    part: str | None  # None if it cannot be removed
    gave_way: bool = False


def chips_of(view: SessionView) -> list[Chip]:
    """A session's chips. Movies that were turned down come last, the latest first, as they can be many."""
    visit, gave_way = view.visit, set(view.gave_way())

    def chip(kind: str, value: str) -> Chip:
        return Chip(label_of(view.catalogue, kind, value), f"{kind}:{value}", (kind, value) in gave_way)

    start = [] if visit.like is None else [Chip(label_of(view.catalogue, "like", visit.like), None)]
    wished = [chip(kind, value) for kind, value in visit.wish if kind != "unlike"]
    turned_down = [chip("unlike", movie) for movie in reversed(visit.wish.unlike)]
    return start + wished + filter_chips(visit.filters) + turned_down


def filter_chips(filters: Filters) -> list[Chip]:
    first, last = filters.year_from, filters.year_to
    years = f"{first} to {last}" if first and last else f"From {first}" if first else f"Up to {last}"
    chips = [
        (first is not None or last is not None, Chip(str(first) if first == last else years, "years:")),
        (filters.max_minutes is not None, Chip(f"At most {filters.max_minutes} min", "max_minutes:")),
        (filters.for_kids, Chip("For young children", "for_kids:")),
        (filters.only_watchlist, Chip("Watchlist only", "only_watchlist:")),
        *((True, Chip(f"Avoid: {genre}", f"without_genres:{genre}")) for genre in filters.without_genres),
    ]
    return [chip for is_set, chip in chips if is_set]


def nudges_for(view: SessionView) -> list[Chip]:
    """The nudges that the catalogue has the data for, and that the wish does not hold already."""
    said, catalogue = {":".join(part) for part in view.visit.wish}, view.catalogue
    served = {"recent": bool(catalogue.years), "known": True}
    return [
        Chip(label, part)
        for part, label in NUDGES.items()
        if part not in said and served.get(part.partition(":")[2], bool(catalogue.subjects))
    ]


def wish_of(part: str | None) -> Wish:
    if part is None:
        return Wish()
    kind, _, value = part.partition(":")
    if kind not in vars(Wish()):
        raise InvalidRequestError(f"A wish has no part called {kind!r}.")
    return Wish.of([(kind, value)])


def without(part: str | None, visit: Visit) -> Visit:
    """The visit after the chip of that part of its wish or filters was removed."""
    filters = visit.filters
    if part == "years:":
        filters = replace(filters, year_from=None, year_to=None)
    elif part == "max_minutes:":
        filters = replace(filters, max_minutes=None)
    elif part == "for_kids:":
        filters = replace(filters, for_kids=False)
    elif part == "only_watchlist:":
        filters = replace(filters, only_watchlist=False)
    genres = tuple(genre for genre in filters.without_genres if f"without_genres:{genre}" != part)
    wish = Wish.of(each for each in visit.wish if ":".join(each) != part)
    return replace(visit, wish=wish, filters=replace(filters, without_genres=genres))


def misread(view: SessionView, words: str, understood: Understood | None = None) -> Misread | None:
    """The notice, if any, about words just added to the wish. They are read unless `understood` is given."""
    if not words.strip():
        return None
    if understood is None:
        understood = read_words(view.catalogue, words)
    if not understood:
        return "nothing"
    held = vars(view.visit.filters)
    limits = {name: value for name, value in vars(understood.filters).items() if name != "without_genres"}
    return "limits" if any(value and value != held[name] for name, value in limits.items()) else None
