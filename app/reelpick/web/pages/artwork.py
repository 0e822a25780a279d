"""Draws a movie's card: a scene and a palette of its genre, varied by a seed taken from its title."""

import math
import random
import re
from functools import lru_cache

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from reelpick.assets import TEMPLATES
from reelpick.catalogue import Movie
from reelpick.web.pages.palettes import OTHER, PALETTES, tinted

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


@lru_cache(2048)
def artwork(movie: Movie) -> Markup:
    """An inline SVG. No text of the movie's goes into it."""
    genres = drawn_genres(movie)
    dice = random.Random(f"{movie.title} {movie.year}")
    # Now and then the second genre lends its colours: a sci-fi horror may be a planet in blood red.
    coloured_as = genres[1] if genres[1:] and dice.random() < 0.35 else genres[0]
    palette = tinted(dice.choice(PALETTES[coloured_as]), dice.uniform(-9, 9))
    drawing = _DRAWINGS.get_template("art/frame.svg").render(
        palette._asdict(), scene=dice.choice(SCENES[genres[0]]), roll=dice.randint, polar=_polar
    )
    return Markup(re.sub(r">\s+<", "><", drawing).strip())


def _polar(x: float, y: float, radius: float, degrees: float) -> str:
    angle = math.radians(degrees)
    return f"{x + radius * math.cos(angle):.0f} {y + radius * math.sin(angle):.0f}"
