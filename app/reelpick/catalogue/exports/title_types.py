"""Tells movies from series, episodes and games by IMDb's "Title Type", which is in the member's language."""

import re
from functools import lru_cache

from reelpick.catalogue.spelling import title_key

_OTHER = re.compile(
    "seri|episod|folge|capitulo|pilot|podcast|musi[ck]|clip|game|jeu|videospiel|juego|gioco|jogo"
)
_MOVIE = re.compile("movie|film|pelicula|short|court|corto|curta|video|spe[cz]ial|documenta")


@lru_cache(maxsize=256)
def is_movie(title_type: str) -> bool | None:
    """None for a word that is not known."""
    key = title_key(title_type)
    if _OTHER.search(key):
        return False
    return True if _MOVIE.search(key) else None
