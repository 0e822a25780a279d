"""Puts a result into words: what its shelf is like, and why each movie is offered."""

from collections.abc import Iterator, Sequence

import numpy as np

from reelpick.catalogue import Catalogue, Movie
from reelpick.catalogue.movies import MOODS, NOTABLE, WORDS
from reelpick.catalogue.subjects import printable_subjects, vocabulary
from reelpick.interview.visit import Suggestion, Wish

_DESCRIBED = 5  # of a shelf's movies
_MORE = {"funny": "funnier", "scary": "scarier", "warm": "warmer", "slow": "quieter"}
_LESS = {"tense": "easy on the nerves", "funny": "played straight", "slow": "never slow"}
_LESS |= {"fantastical": "down to earth", "kids": "for grown-ups"}
_LEANINGS = {
    "dark": ("darker", "lighter"),
    "recent": ("newer", "older"),
    "known": ("better known", "less known"),
}
_CLEARLY_MORE = 3  # points on a mood's scale


def shelf_words(shelf: Sequence[Movie], wish: Wish) -> str:
    """Such as "Heist: funny and tense". Each word holds for the top pick and for most of the first five."""
    first = shelf[:_DESCRIBED]
    if not first or first[0].moods is None:
        return ""

    def holds(has: Sequence[bool]) -> bool:
        return has[0] and sum(has) > len(has) / 2

    moods = np.array([movie.moods or (0,) * len(MOODS) for movie in first])
    strongest = np.argsort(-moods.mean(axis=0) - moods[0] / 2, kind="stable")
    words = [WORDS[MOODS[at]] for at in strongest if holds((moods[:, at] >= NOTABLE).tolist())]
    shared = [each for each in printable_subjects(first[0]) if all(each.id in m.subjects for m in first)]
    asked = [each for each in vocabulary().values() if each.id in wish.subjects]
    for subject in sorted(asked, key=lambda each: wish.subjects.index(each.id)) + shared:
        if holds([subject.id in movie.subjects for movie in first]):
            return ": ".join(filter(None, (subject.name, " and ".join(words[:2]))))
    return ", ".join(words[:3])


def label_of(catalogue: Catalogue, kind: str, value: str) -> str:
    """One part of a wish, as a chip shows it."""
    if kind in ("like", "unlike"):
        title = catalogue.movies[catalogue.index[value]].title
        return f"Like {title}" if kind == "like" else f"Not “{title}”"
    if kind in ("more", "less"):
        if value in _LEANINGS:
            return _LEANINGS[value][kind == "less"].capitalize()
        return (WORDS[value] if kind == "more" else _LESS.get(value, f"not too {WORDS[value]}")).capitalize()
    if kind.endswith("subjects") and value in vocabulary():
        value = vocabulary()[value].name
    elif kind.endswith("terms"):
        value = f"“{value}”"
    return f"Avoid: {value}" if kind.startswith("without") else value


def reason_for(catalogue: Catalogue, suggestion: Suggestion, met: Wish) -> str:
    """What the movie has of the wish, and what it shares with one that is really like it. May be empty."""
    movie = catalogue.movies[catalogue.index[suggestion.movie]]
    asked = ", ".join(label_of(catalogue, *part) for part in list(met)[:3])
    picks = (catalogue.movies[catalogue.index[pick]] for pick in suggestion.because)
    likeness = next((text for pick in picks for text in _likenesses(movie, pick, met)), "")
    return ". ".join(filter(None, (asked and f"Asked for: {asked}", likeness)))


def _likenesses(movie: Movie, pick: Movie, said: Wish) -> Iterator[str]:
    if not (movie.moods and pick.moods):
        yield f"Close to {pick.title}"
        return
    shared = [each for each in printable_subjects(movie) if each.id in pick.subjects]
    if names := [each.name for each in shared if each.id not in said.subjects]:
        yield f"Like {pick.title}: {', '.join(names[:2])}"
    for person in (each for each in movie.people if each in pick.people and each not in said.people):
        yield f"{'With' if person in movie.stars else 'Directed by'} {person}, like {pick.title}"
    if shared:
        gain, own, mood = max(
            (own - its, own, m) for m, own, its in zip(MOODS, movie.moods, pick.moods, strict=True)
        )
        more = (
            f", but {_MORE.get(mood, f'more {WORDS[mood]}')}"
            if gain >= _CLEARLY_MORE and own >= NOTABLE
            else ""
        )
        yield f"Like {pick.title}{more}"
