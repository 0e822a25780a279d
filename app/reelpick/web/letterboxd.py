"""A recommendation as a CSV file that both Letterboxd's importer and a spreadsheet read."""

import csv
import io
import re
from collections.abc import Iterable

from fastapi import Response

from reelpick.catalogue import Movie
from reelpick.sessions import SessionView

# What a spreadsheet would run as a formula, or turn into a date or a time.
_NOT_TEXT = re.compile(r"[=+\-@＝＋－＠]|\d+([:/.\-]\d+)+$")


def csv_response(view: SessionView) -> Response:
    recommendation = view.finished()
    movies = (view.movie(each.movie) for each in (*recommendation.movies, *recommendation.also_loved))
    return Response(
        movies_csv(movies),
        media_type="text/csv",
        headers={"Content-Disposition": 'attachment; filename="reelpick.csv"'},
    )


def movies_csv(movies: Iterable[Movie]) -> str:
    text = io.StringIO()
    text.write("Title,Year,imdbID,tmdbID\r\n")
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(
        (_cell(movie.title), movie.year or "", _cell(movie.imdb_id or ""), movie.tmdb_id or "")
        for movie in movies
    )
    return text.getvalue()


def _cell(text: str) -> str:
    # Letterboxd escapes a quote with a backslash and spreadsheets double it, so a cell holds neither.
    text = " ".join(text.replace("\\", "＼").split())
    text = re.sub(r'(?<![^\s(])"', "“", text).replace('"', "”")
    return f"'{text}" if _NOT_TEXT.match(text) else text
