"""From an upload to its entries: which of its files count, and in which encoding each is."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath

from reelpick.catalogue.exports import faults
from reelpick.catalogue.exports.entries import Entry, Mention, gathered, mentions_in, title_in
from reelpick.catalogue.exports.formats import TRAKT_WATCHED, Sheet, sheet_in
from reelpick.catalogue.exports.sites import Kind, kind_in
from reelpick.catalogue.tables.encodings import is_utf8, marked_encoding, western_code_page
from reelpick.catalogue.tables.faults import SourceError
from reelpick.catalogue.tables.files import DAMAGE_ERRORS, DAMAGED_ZIP, GZIP_MARK, SourceFile, files_in_zip
from reelpick.catalogue.tables.text import HEAD_SIZE, TextFile, binary_cause

_ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")
_ZIP_ENTRY_MARK = b"PK\x01\x02"
# Letterboxd's other tables repeat the headers, and a list of the member's may be named "watched".
_SIDE_FOLDERS = {"deleted", "orphaned", "likes", "lists"}
_SIDE_TABLES = {"comments", "profile", "reviews"}
_MAIN_TABLE = re.compile("watched|watchlist|ratings|diary")
# Trakt's collections, comments and other lists name movies too, which nobody need have watched.
_MAIN_JSON = re.compile(rf"{TRAKT_WATCHED.pattern}|(?:^|/|copy of )(?:lists-)?watchlist[^/]*$")
_EVIDENCE_BYTES = 200_000
_LONGEST_NAME = 100


def read_export(name: str, content: bytes, kind: Kind | None = None) -> list[Entry]:
    """One entry for each movie. `name` is the file's, and is empty for a typed list.

    Whether a movie was watched is told by its row or the header, else by `kind`, else by the file's name.
    """
    if kind not in (None, "watched", "watchlist"):
        raise faults.ExportError("The kind of a list is either 'watched' or 'watchlist'.")
    if len(content) > faults.MAX_UNPACKED_BYTES:
        raise faults.too_many_bytes()
    name = _shown(name.replace("\\", "/").rpartition("/")[2])
    label = name or "The list"
    if not content.strip():
        raise faults.ExportError(f"{label} is empty.")
    try:
        if content.startswith(_ZIP_MARKS):
            entries = gathered(_in_zip(label, content, kind))
        elif sheet := _sheet(
            PurePosixPath(name or "typed.txt"), label, content, faults.Usage(), sites_only=False
        ):
            entries = gathered(mentions_in(sheet, kind or kind_in(name)))
        else:
            raise faults.not_a_list(label)
    except SourceError as error:
        raise faults.broken(error) from None
    if not entries:
        raise faults.ExportError(f"{label} lists no movies. Series and episodes do not count.")
    return entries


def _in_zip(name: str, content: bytes, kind: Kind | None) -> Iterator[Mention]:
    usage, known = faults.Usage(), False
    for file in _files_that_count(name, content):
        if not (unpacked := _unpacked(file, usage)).strip():
            continue
        if sheet := _sheet(file.path, file.label, unpacked, usage, sites_only=True):
            known = True
            # The name goes first here, since one zip holds both kinds.
            yield from mentions_in(sheet, kind_in(file.path.name) or kind)
        elif not _is_table(file) or _MAIN_TABLE.match(file.path.name.lower()):
            raise faults.not_a_list(file.label)
    if not known:
        raise faults.not_a_list(name)


def _files_that_count(name: str, content: bytes) -> list[SourceFile]:
    # Counted in the bytes, because `zipfile` lists every entry before it tells how many there are.
    if content.count(_ZIP_ENTRY_MARK) > faults.MAX_ZIP_ENTRIES:
        raise faults.too_large(f"{faults.MAX_ZIP_ENTRIES:,} files")
    files = files_in_zip(name, io.BytesIO(content))
    tables = [file for file in files if _is_table(file)]
    # Netflix sends dozens of tables, with titles that were only searched for or shown.
    tables = [file for file in tables if file.path.stem == "ViewingActivity"] or tables
    if len(tables) > faults.MAX_TABLES:
        raise faults.too_large(f"{faults.MAX_TABLES} tables")
    jsons = [file for file in files if file.path.suffix.lower() == ".json"]
    chosen = tables + [file for file in jsons if _MAIN_JSON.search(str(file.path).lower())]
    if sum(file.stated_size for file in chosen) > faults.MAX_UNPACKED_BYTES:
        raise faults.too_many_bytes()
    return [replace(file, label=_shown(str(file.path))) for file in chosen]


def _is_table(file: SourceFile) -> bool:
    path = PurePosixPath(str(file.path).lower())
    aside = path.parent.name in _SIDE_FOLDERS or path.stem in _SIDE_TABLES
    return path.suffix in (".csv", ".tsv") and not aside


def _unpacked(file: SourceFile, usage: faults.Usage) -> bytes:
    try:
        with file.open_stored() as stream:
            content = stream.read(faults.MAX_UNPACKED_BYTES - usage.size + 1)
    except SourceError as error:  # it gives the zip's own spelling of the name, which may be unfit to show
        raise SourceError(file.label, error.cause) from None
    except DAMAGE_ERRORS:
        raise SourceError(file.label, DAMAGED_ZIP) from None
    usage.add(size=len(content))
    return content


def _sheet(
    path: PurePosixPath, label: str, content: bytes, usage: faults.Usage, *, sites_only: bool
) -> Sheet | None:
    head = content[:HEAD_SIZE]
    if head.startswith(GZIP_MARK) or binary_cause(head):
        return None
    file = SourceFile(path, label, len(content), partial(io.BytesIO, content))
    text = TextFile(file, marked_encoding(head) or _code_page(content) or "utf-8")
    return sheet_in(file, "".join(block.text for block in text.blocks()), usage, sites_only=sites_only)


def _code_page(content: bytes) -> str | None:
    """A visitor cannot name a code page, so the Western ones are tried. Any other reads as U+FFFD."""
    if is_utf8(content):
        return None
    lines = content.replace(b"\r", b"\n").split(b"\n", 2 * faults.MAX_ROWS)
    return western_code_page(b"\n".join(line for line in lines if not line.isascii())[:_EVIDENCE_BYTES])


def _shown(name: str) -> str:
    return title_in(name[-_LONGEST_NAME:])
