"""A catalogue whose text is as awkward as a page can meet, and a stand-in for TMDB's image host."""

import threading
from contextlib import contextmanager, suppress
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from reelpick.store import open_database, posters

MARKUP = "<img src=x onerror=alert(1)></text></svg><script>alert(2)</script>\"'&amp;{{7*7}}"
TITLES = (
    MARKUP,
    "Night of the Day of the Dawn of the Son of the Bride of the Return of the Revenge of the Terror of the "
    "Attack of the Evil Mutant Hellbound Flesh-Eating Zombified Living Dead",
    "Donaudampfschifffahrtselektrizitätenhauptbetriebswerkbauunterbeamtengesellschaft",
    "千と千尋の神隠し وجدة",
)
SYNOPSIS = f"{MARKUP} " + "A stranger comes to town, and nothing is ever the same again. " * 8
_PICTURE = (
    b'<svg xmlns="http://www.w3.org/2000/svg" width="2" height="3"><path fill="#0f0" d="M0 0h2v3H0z"/></svg>'
)


def awkward(catalogue):
    """Every movie and region gets hard text, so that it shows whichever pairs are drawn."""
    movies = tuple(
        replace(
            movie,
            id=f'{position} /?&#%+"<é>\n',
            title=TITLES[position % len(TITLES)],
            year=movie.year if position % 3 else None,
            genres=(movie.genres, (), (*movie.genres, "<b>Bold</b>"))[position % 3],
            logline=None,
            director=MARKUP,
            stars=(MARKUP,),
            imdb_id=f"tt{position:07}",
            tmdb_id=position + 1,
        )
        for position, movie in enumerate(catalogue.movies)
    )
    regions = tuple(replace(region, name=f"{MARKUP} {region.id} {TITLES[2]}") for region in catalogue.regions)
    return replace(catalogue, movies=movies, regions=regions)


def store_posters(database_url, catalogue):
    with open_database(database_url) as database, database.writing() as connection:
        for movie in catalogue.movies:
            posters.save(connection, movie.tmdb_id, f"/{movie.tmdb_id}.jpg", SYNOPSIS)


class _Images(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.answering.wait(60)
        self.send_response(self.server.status)
        self.send_header("Content-Type", "image/svg+xml")
        self.send_header("Cache-Control", "no-store")  # or a test could see the posters of the one before
        with suppress(ConnectionError):  # the browser has moved on
            self.end_headers()
            self.wfile.write(_PICTURE if self.server.status == 200 else b"")

    def log_message(self, *_):
        pass


@contextmanager
def image_host():
    """Every poster is plain green. Set `status` to break them, and clear `answering` to hold them back."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Images) as host:
        host.status, host.answering = 200, threading.Event()
        host.answering.set()
        threading.Thread(target=host.serve_forever, args=(0.05,), daemon=True).start()
        yield host
        host.answering.set()
        host.shutdown()
