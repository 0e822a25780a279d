"""Which movies a visitor's filters let in."""

import numpy as np
from numpy.typing import NDArray

from reelpick.catalogue import Catalogue
from reelpick.errors import ReelpickError
from reelpick.interview.visit import Filters


class FilterError(ReelpickError):
    """The filters make no sense for this catalogue, or leave no movie."""


class FilterIndex:
    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._years = np.array([np.nan if movie.year is None else movie.year for movie in catalogue.movies])
        self._minutes = np.array([movie.minutes or np.nan for movie in catalogue.movies])
        self._for_kids = np.array([bool(movie.for_kids) for movie in catalogue.movies])
        carriers: dict[str, list[int]] = {}
        for position, movie in enumerate(catalogue.movies):
            for genre in movie.genres:
                carriers.setdefault(genre.casefold(), []).append(position)
        self._carriers = {genre: np.array(positions) for genre, positions in carriers.items()}

    def eligible(self, filters: Filters) -> NDArray[np.bool_]:
        """(movies,). A movie whose year, length or fitness for children is unknown fails a filter on it."""
        eligible = self._within_years(filters.year_from, filters.year_to)
        for genre in filters.without_genres:
            if genre.casefold() not in self._carriers:
                known = ", ".join(self._catalogue.genres[:30]) or "none"
                raise FilterError(f"There is no genre {genre!r} in this catalogue. Its genres are: {known}.")
            eligible[self._carriers[genre.casefold()]] = False
        if filters.max_minutes is not None:
            eligible &= self._no_longer_than(filters.max_minutes)
        if filters.for_kids:
            if not self._for_kids.any():
                raise FilterError("These filters leave no movies: none here is known to suit children.")
            eligible &= self._for_kids
        if not eligible.any():
            raise FilterError("These filters leave no movies. Loosen one of them.")
        return eligible

    def _no_longer_than(self, minutes: int) -> NDArray[np.bool_]:
        if np.isnan(self._minutes).all():
            raise FilterError("These filters leave no movies: this catalogue has no running times.")
        if minutes < (shortest := int(np.nanmin(self._minutes))):
            raise FilterError(f"These filters leave no movies: the shortest takes {shortest} minutes.")
        return np.asarray(self._minutes <= min(minutes, np.nanmax(self._minutes).item()))

    def _within_years(self, first: int | None, last: int | None) -> NDArray[np.bool_]:
        if first is None and last is None:
            return np.ones(len(self._years), dtype=np.bool_)
        if first is not None and last is not None and first > last:
            raise FilterError(f"The years are the wrong way round: {first} comes after {last}.")
        if self._catalogue.years is None:
            raise FilterError("These filters leave no movies: this catalogue has no years.")
        oldest, newest = self._catalogue.years
        # Clamped first, because a whole number of any size may arrive here.
        first = oldest if first is None else min(max(first, oldest), newest + 1)
        last = newest if last is None else max(min(last, newest), oldest - 1)
        within = (self._years >= first) & (self._years <= last)
        if not within.any():
            raise FilterError(
                f"These filters leave no movies: none is from those years. The catalogue runs from "
                f"{oldest} to {newest}."
            )
        return within
