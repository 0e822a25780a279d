"""Draws a movie's card: a scene and a palette of its genre, varied by a seed taken from its title."""

import math
import random
import re
from collections import deque
from collections.abc import Iterable
from functools import lru_cache

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from reelpick.assets import TEMPLATES
from reelpick.catalogue import Movie
from reelpick.web.pages.palettes import OTHER, PALETTES, tinted

_NEIGHBOURS = 5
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
_DRAWINGS = Environment(
    loader=FileSystemLoader(TEMPLATES), autoescape=True, undefined=StrictUndefined, auto_reload=False
)
SCENES = {
    genre: sorted(f"art/{genre}/{scene.name}" for scene in (TEMPLATES / "art" / genre).glob("*.svg"))
    for genre in PALETTES
}


def drawn_genres(movie: Movie) -> list[str]:
    """Those of the movie's genres that have artwork, the most telling first."""
    spelled = (genre.casefold().replace("’", "'").replace(" ", "-") for genre in movie.genres)
    genres = {_SPELLINGS.get(genre, genre) for genre in spelled}
    return [genre for genre in PALETTES if genre in genres] or [OTHER]


def artworks(movies: Iterable[Movie]) -> list[Markup]:
    """An inline SVG for each of some cards that stand together. No text of a movie's goes into it.

    A movie has a scene of its own, and takes another of its genre only if a neighbour has that one already.
    """
    drawings, nearby = [], deque[str](maxlen=_NEIGHBOURS)
    for movie in movies:
        recency = {scene: place for place, scene in enumerate(nearby)}
        scene = min(_scenes(movie), key=lambda scene: recency.get(scene, -1))
        nearby.append(scene)
        drawings.append(_drawing(movie, scene))
    return drawings


@lru_cache(_CACHED)
def _scenes(movie: Movie) -> list[str]:
    scenes = SCENES[drawn_genres(movie)[0]]
    return random.Random(movie.title).sample(scenes, len(scenes))


@lru_cache(_CACHED)
def _drawing(movie: Movie, scene: str) -> Markup:
    genres = drawn_genres(movie)
    dice = random.Random(f"{movie.title} {movie.year}")
    # Now and then the second genre lends its colours: a sci-fi horror may be a planet in blood red.
    coloured_as = genres[1] if genres[1:] and dice.random() < 0.35 else genres[0]
    palette = tinted(dice.choice(PALETTES[coloured_as]), dice.uniform(-9, 9))
    frame = _DRAWINGS.get_template("art/frame.svg")
    drawing = frame.render(palette._asdict(), scene=scene, roll=dice.randint, polar=_polar)
    return Markup(re.sub(r">\s+<", "><", drawing).strip())


def _polar(x: float, y: float, radius: float, degrees: float) -> str:
    angle = math.radians(degrees)
    return f"{x + radius * math.cos(angle):.0f} {y + radius * math.sin(angle):.0f}"
