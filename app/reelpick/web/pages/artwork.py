"""Draws a movie's card: a scene of its subject or genre in a palette of its genre, seeded by its title."""

import math
import random
import re
import tomllib
from collections import deque
from collections.abc import Iterable
from functools import lru_cache, partial

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from reelpick.assets import TEMPLATES
from reelpick.catalogue import Movie
from reelpick.web.pages.palettes import OTHER, PALETTES, Palette, tinted

_NEIGHBOURS = 5  # reaches the card above on the widest shelf
_SKIES_APART = 70  # the distance in RGB at which two cards look differently coloured
_CACHED = 2048
_SPELLINGS = {
    "children's": "children",
    "childrens": "children",
    "family": "children",
    "kids": "children",
    "science-fiction": "sci-fi",
    "scifi": "sci-fi",
    "noir": "film-noir",
    "music": "musical",
}
# Nothing is escaped, because a scene is given only numbers and the palettes' colours.
_DRAWINGS = Environment(loader=FileSystemLoader(TEMPLATES), undefined=StrictUndefined, auto_reload=False)
_TABLE = tomllib.loads((TEMPLATES / "art" / "scenes.toml").read_text(encoding="utf-8"))
GENRE_SCENES: dict[str, list[str]] = _TABLE["genres"]
SUBJECT_SCENES: dict[str, list[str]] = _TABLE["subjects"]
KEYWORD_SCENES: dict[str, dict[str, list[str]]] = _TABLE["keywords"]  # subject, then scene: its keywords
BARRED_SCENES: dict[str, list[str]] = _TABLE["never"]


def drawn_genres(movie: Movie) -> list[str]:
    """Those of the movie's genres that have artwork, the most telling first."""
    spelled = (genre.casefold().replace("’", "'").replace(" ", "-") for genre in movie.genres)
    genres = {_SPELLINGS.get(genre, genre) for genre in spelled}
    return [genre for genre in PALETTES if genre in genres] or [OTHER]


def artworks(movies: Iterable[Movie]) -> list[Markup]:
    """An inline SVG for each of some cards that stand together. No text of a movie's goes into it."""
    cards = list(movies)
    return list(map(_drawing, cards, chosen_scenes(cards), chosen_palettes(cards)))


def chosen_scenes(movies: Iterable[Movie]) -> list[str]:
    """Each movie's best scene that no neighbour has or, failing that, the one shown longest ago."""
    scenes, nearby = [], deque[str](maxlen=_NEIGHBOURS)
    for movie in movies:
        choices = _scenes(movie)
        scene = next((scene for scene in choices if scene not in nearby), None)
        if scene is None:
            recency = {scene: place for place, scene in enumerate(nearby)}
            scene = min(choices, key=recency.__getitem__)
        nearby.append(scene)
        scenes.append(scene)
    return scenes


def chosen_palettes(movies: Iterable[Movie]) -> list[Palette]:
    """Each movie's first palette that stands apart from the card before or, failing that, the least alike."""
    palettes: list[Palette] = []
    for movie in movies:
        choices = _palettes(movie)
        palettes.append(max(choices, key=partial(_unlikeness, palettes[-1])) if palettes else choices[0])
    return palettes


def _unlikeness(one: Palette, other: Palette) -> float:
    return min(math.dist(bytes.fromhex(one.sky[1:]), bytes.fromhex(other.sky[1:])), _SKIES_APART)


@lru_cache(_CACHED)
def _scenes(movie: Movie) -> list[str]:
    """The scenes that are true of a movie, best first: its subjects', its genres', then any movie's."""
    groups = [_subject_scenes(subject, movie.keywords) for subject in movie.subjects]
    groups += [GENRE_SCENES[genre] for genre in (*drawn_genres(movie), OTHER)]
    barred = {scene for subject in movie.subjects for scene in BARRED_SCENES.get(subject, ())}
    dice = random.Random(movie.title)
    return [scene for group in groups for scene in dice.sample(group, len(group)) if scene not in barred]


def _subject_scenes(subject: str, keywords: tuple[str, ...]) -> list[str]:
    narrower = KEYWORD_SCENES.get(subject, {})
    named = [scene for scene, words in narrower.items() if any(word in keywords for word in words)]
    return named or SUBJECT_SCENES.get(subject, [])


@lru_cache(_CACHED)
def _palettes(movie: Movie) -> list[Palette]:
    genres = drawn_genres(movie)
    dice = random.Random(f"{movie.year} {movie.title}")
    # Now and then the second genre lends its colours: a sci-fi horror may be a planet in blood red.
    # Horror borrows none, so that it stays dark.
    borrows = genres[1:] and genres[0] != "horror" and dice.random() < 0.35
    palettes = PALETTES[genres[1] if borrows else genres[0]]
    return dice.sample(palettes, len(palettes))


@lru_cache(_CACHED)
def _drawing(movie: Movie, scene: str, palette: Palette) -> Markup:
    dice = random.Random(f"{movie.title} {movie.year}")
    colours = tinted(palette, dice.uniform(-9, 9))._asdict()
    frame = _DRAWINGS.get_template("art/frame.svg")
    drawing = frame.render(colours, scene=scene, roll=dice.randint, polar=_polar)
    return Markup(re.sub(r">\s+<", "><", drawing).strip())


def _polar(x: float, y: float, radius: float, degrees: float) -> str:
    angle = math.radians(degrees)
    return f"{x + radius * math.cos(angle):.0f} {y + radius * math.sin(angle):.0f}"
