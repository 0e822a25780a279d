"""Names each region after what it holds: its genres, its era, and failing those its best-known movie."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np
from numpy.typing import NDArray

from reelpick.catalogue.movies import Movie

# Genre: (as a modifier, as the noun). Of two genres, the one listed later makes the better noun.
_WORDING = {
    "Children": ("family", "family films"),
    "Romance": ("romantic", "love stories"),
    "War": ("war", "war stories"),
    "Crime": ("crime", "crime stories"),
    "Sci-Fi": ("sci-fi", "science fiction"),
    "Fantasy": ("fantasy", "fantasy"),
    "Mystery": ("mystery", "mysteries"),
    "Action": ("action", "action"),
    "Horror": ("horror", "horror"),
    "Film-Noir": ("noir", "film noir"),
    "Western": ("western", "westerns"),
    "Adventure": ("adventure", "adventures"),
    "Drama": ("dramatic", "dramas"),
    "Thriller": ("suspense", "thrillers"),
    "Comedy": ("comic", "comedies"),
    "Musical": ("musical", "musicals"),
    "Animation": ("animated", "animation"),
    "Documentary": ("documentary", "documentaries"),
}
_IDIOMS = {
    frozenset({"Romance", "Comedy", "Drama"}): "love stories",
    frozenset({"Drama"}): "human dramas",
    frozenset({"Comedy"}): "laugh-out-loud comedies",
    frozenset({"Action", "Crime"}): "cops and criminals",
    frozenset({"Comedy", "Drama"}): "bittersweet comedies",
    frozenset({"Drama", "Thriller"}): "tense dramas",
    frozenset({"Horror", "Thriller"}): "horror and suspense",
    frozenset({"Adventure", "Drama"}): "epic adventures",
    frozenset({"Adventure", "Animation"}): "animated adventures",
    frozenset({"Comedy", "Animation"}): "animated comedies",
    frozenset({"Action", "War"}): "war epics",
    frozenset({"Children", "Fantasy"}): "family fantasy",
}
_LEADING_SHARE = 0.45


@dataclass(frozen=True)
class Profile:
    """What a region's name can draw on."""

    genres: tuple[str, ...]  # most telling first
    medley: bool  # no genre leads, but a few rare ones gather here
    era: str | None
    acclaimed: bool
    emblem: Movie


def profile_of(
    members: NDArray[np.intp],
    movies: Sequence[Movie],
    genres: Sequence[str],
    has_genre: NDArray[np.bool_],
    weights: NDArray[np.float64],
    mean_stars: NDArray[np.float64],
) -> Profile:
    """`members` are positions in the other arguments, best known first."""
    inside = np.average(has_genre[members], axis=0, weights=weights[members])
    overall = np.average(has_genre, axis=0, weights=weights)
    telling = inside * np.log1p(inside / overall)
    leading = [g for g in np.argsort(-telling, kind="stable") if inside[g] >= _LEADING_SHARE][:3]
    gathered = [g for g in np.argsort(-inside, kind="stable") if inside[g] >= max(0.15, 4 * overall[g])][:3]
    medley = not leading and len(gathered) > 1
    standing = np.average(mean_stars[members], weights=weights[members]) - np.average(
        mean_stars, weights=weights
    )
    return Profile(
        genres=tuple(genres[g] for g in (gathered if medley else leading)),
        medley=medley,
        era=_era([movies[m].year for m in members], weights[members]),
        acclaimed=bool(standing > 0.4 * mean_stars.std() + 1e-6),
        emblem=movies[members[0]],
    )


def distinct_names(profiles: Sequence[Profile]) -> list[str]:
    """Each region takes its plainest name that neither holds an earlier region's name nor is held in one."""
    names: list[str] = []
    for profile in profiles:
        taken = [name.casefold() for name in names]
        own = [name for name in _descriptions(profile) if name.casefold() not in taken]
        apart = [name for name in own if not any(name in other or other in name for other in taken)]
        name = next(name for name in _then_by_example(apart + own, profile) if name.casefold() not in taken)
        names.append(name[0].upper() + name[1:])
    return names


def _descriptions(profile: Profile) -> Iterator[str]:
    genres = profile.genres
    if profile.medley:
        *others, last = map(_noun, genres)
        yield f"{', '.join(others)} and {last}"
    elif genres:
        theme = _IDIOMS.get(frozenset(genres)) or _theme(genres)
        yield theme
        if profile.era:
            yield profile.era.format(_noun(genres[0]))
        if len(genres) > 2:
            yield _theme(genres[::2])
        if profile.era:
            yield profile.era.format(theme)
        if profile.acclaimed:
            yield f"acclaimed {theme}"


def _then_by_example(choices: list[str], profile: Profile) -> Iterator[str]:
    yield from choices
    theme = _theme(profile.genres) if profile.genres and not profile.medley else "movies"
    like = f"{theme} like {profile.emblem.title}"
    yield like
    if profile.emblem.year:
        yield f"{like} ({profile.emblem.year})"
    yield from (f"{like}, group {number}" for number in count(2))


def _noun(genre: str) -> str:
    return _WORDING[genre][1] if genre in _WORDING else f"{genre} movies"


def _theme(genres: Sequence[str]) -> str:
    pair = genres[:2]
    if not all(genre in _WORDING for genre in pair):
        return f"{' and '.join(pair)} movies"
    *modifier, noun = sorted(pair, key=list(_WORDING).index)
    return _IDIOMS.get(frozenset(pair)) or " ".join([*(_WORDING[g][0] for g in modifier), _WORDING[noun][1]])


def _era(years: Sequence[int | None], weights: NDArray[np.float64]) -> str | None:
    """A phrase with a gap for the theme, if most of the region is from one period."""
    known = np.array([year or np.nan for year in years])

    def share(first: int, last: int) -> float:
        return float(np.average((known >= first) & (known <= last), weights=weights))

    if share(1, 1979) >= 0.55:
        return "classic {}"
    for decade in (1980, 1990):
        if share(decade, decade + 9) >= 0.6:
            return f"{{}} of the ’{decade % 100}s"
    return "newer {}" if share(2000, 9999) >= 0.65 else None
