"""What the text of one cell means: clean text, a number, an id or a list of genres."""

import html
import re
import unicodedata
from decimal import Decimal
from functools import lru_cache
from html.entities import html5

from reelpick.catalogue.tables.faults import MAX_ID_LENGTH, CellError, quoted

_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*m|[\0-\x08\x0e-\x1f\x7f-\x9f\xad\u200b\u202a-\u202e\u2066-\u2069\ufffe\uffff]"
)
_NUMBER = re.compile(r"[+-]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]{1,2})?")
_WHOLE_AS_FLOAT = re.compile(r"[0-9]+[.,](00?|0{4,})|[0-9]([.,][0-9]+)?[eE]\+[0-9]{2}")
_GROUPED = re.compile(r"[0-9]{1,3}([,.' ][0-9]{3})+")
_ENTITY = re.compile(r"&(?:amp;)*(#[0-9]{1,7};|#[xX][0-9a-fA-F]{1,6};|[A-Za-z0-9]+;)")
_MISSING = {"", "na", "n/a", "nan", "null", "none", "\\n", "-", "#n/a"}
_ID_OR_ADDRESS = re.compile(r"(?:.*/(?:title|movie)/)??(?:tt)?([0-9]{1,9})(?:[-/].*)?")

FLAGS_OF_100K = (
    *("unknown", "Action", "Adventure", "Animation", "Children", "Comedy", "Crime", "Documentary", "Drama"),
    *("Fantasy", "Film-Noir", "Horror", "Musical", "Mystery", "Romance", "Sci-Fi", "Thriller", "War"),
    "Western",
)
_GENRE_SPELLINGS = {genre.replace("-", "").casefold(): genre for genre in (*FLAGS_OF_100K[1:], "IMAX")} | {
    "childrens": "Children",
    "sciencefiction": "Sci-Fi",
    "noir": "Film-Noir",
}
_NO_GENRE = ("unknown", "(no genres listed)", "no genres listed")
_OTHER_GENRES = ("family", "history", "music", "biography", "sport", "short", "foreign", "tv movie")
_GENRE_WORD = re.compile(r"science fiction|film noir|sci fi|tv movie|\S+", re.IGNORECASE)
_NAME_IN_JSON = re.compile(r"""["']name["']: ?["']([^"']+)""")


def clean_text(cell: str) -> str:
    """Spells accents and spaces in one way, and removes the characters that could steer a terminal."""
    if cell.isascii() and cell.isprintable():
        return " ".join(cell.split())
    return unicodedata.normalize("NFC", " ".join(_INVISIBLE.sub("", cell).split()))


def without_entities(cell: str) -> str:
    """Decodes whole entities only. `html.unescape` would also make a sign of the "&not" in "This&nothing"."""
    if "&" not in cell:
        return cell

    def character(found: re.Match[str]) -> str:
        name = found[1]
        return html.unescape(f"&{name}") if name[0] == "#" or name in html5 else found[0]

    return _ENTITY.sub(character, cell)


def is_missing(cell: str) -> bool:
    """For optional cells only: as a title or an id, "NA" and "None" are text."""
    return cell.casefold() in _MISSING


def number(cell: str) -> float | None:
    text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("−", "-")
    if not _NUMBER.fullmatch(text):
        return None
    value = float(text.replace(",", "."))
    return value if abs(value) < 1e30 else None


def identifier(cell: str) -> str:
    """Ids are text, but 12.0 and 1e+05 are what pandas and R make of whole numbers."""
    if len(cell) > MAX_ID_LENGTH:
        raise CellError(f"the id {quoted(cell)} is longer than {MAX_ID_LENGTH} characters")
    if cell.isascii() and cell.isalnum():
        return cell
    text = clean_text(cell)
    if text.isdecimal():
        return unicodedata.normalize("NFKC", text)  # full-width digits
    if not _WHOLE_AS_FLOAT.fullmatch(text):
        return text
    value = Decimal(text.replace(",", "."))
    if "E" in text and value.adjusted() >= max(len(value.as_tuple().digits), 11):
        raise CellError(f"a spreadsheet has rounded the id '{text}'; export the column as text")
    return str(int(value)) if value == int(value) else text


def bare_number(id_: str) -> str:
    """An id without the leading zeros and thousands marks that a spreadsheet drops or adds."""
    if id_.isdecimal():
        return id_.lstrip("0") or "0"
    return bare_number(re.sub(r"[,.' ]", "", id_)) if _GROUPED.fullmatch(id_) else id_


def imdb_id(cell: str) -> str | None:
    found = _site_number(cell, "IMDb")
    return f"tt{found:07}" if found else None


def tmdb_id(cell: str) -> int | None:
    return _site_number(cell, "TMDB") or None


def _site_number(cell: str, site: str) -> int | None:
    digits = cell.removeprefix("tt")
    if digits.isascii() and digits.isdigit() and len(digits) < 10:
        return int(digits)
    if is_missing(cell):
        return None
    found = _ID_OR_ADDRESS.fullmatch(identifier(cell))
    if not found:
        raise CellError(f"{quoted(cell)} is not an id of {site}")
    return int(found[1])


def known_genre(name: str) -> str | None:
    return _GENRE_SPELLINGS.get(re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name)).casefold())


@lru_cache(maxsize=4096)
def parse_genres(cell: str) -> tuple[str, ...]:
    """Each of MovieLens's genres gets one spelling. Any other is kept as it is."""
    text = clean_text(without_entities(cell))
    if is_missing(text):
        return ()
    names = _NAME_IN_JSON.findall(text) or [name.strip("[]{}'\" ") for name in re.split(r"[|;,/]", text)]
    if len(names) == 1:
        names = _split_at_spaces(names[0])
    listed = [name for name in names if not is_missing(name) and name.casefold() not in _NO_GENRE]
    return tuple(dict.fromkeys(known_genre(name) or name[0].upper() + name[1:] for name in listed))


def _split_at_spaces(name: str) -> list[str]:
    """Spaces separate genres only where every word is one: "Action Thriller", but not "Romantic Comedy"."""
    words = _GENRE_WORD.findall(name)
    return words if all(known_genre(word) or word.casefold() in _OTHER_GENRES for word in words) else [name]
