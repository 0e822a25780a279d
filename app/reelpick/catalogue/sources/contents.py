"""The files of a folder or zip, and which of them holds the ratings, which the movies and which the links."""

import os
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from reelpick.catalogue.sources.table import full_header
from reelpick.catalogue.tables.column_names import LINKS, MOVIES, RATINGS, Schema
from reelpick.catalogue.tables.faults import SourceError
from reelpick.catalogue.tables.files import SourceFile, files_in_zip, is_clutter
from reelpick.catalogue.tables.rows import SEPARATORS, Row, sample_rows
from reelpick.catalogue.tables.text import HEAD_SIZE, TextFile, binary_cause, text_cause, unicode_encoding

_FOLDER_DEPTH = 3
_PART = re.compile(r"part[-.](?:[mr]-)?[0-9]+\b")  # as Spark, Hadoop and Dask name them
_TABLE_NAME = re.compile(r"(?P<stem>[^.].*?)(?:\.(?:csv|tsv|tab|dat|txt|psv|parquet|pq))*(?:\.gz)?")
_WORDS = {
    "ratings": r"u\.data|ratings?|bewertungen|scores|votes",
    "movies": r"u\.item|movies?|items?|film[se]?|titles",
    "links": r"links?",
}
_OF_OTHER_THINGS = re.compile(r"readme|users?|people|persons?|genres?|tags?|keywords?")
_MOST_CANDIDATES = 50
_TOP_LINES = 10


@contextmanager
def listed_files(source: Path) -> Iterator[list[SourceFile]]:
    """The files of a folder or zip in order of their paths, without hidden files and a Mac's clutter."""
    with ExitStack() as stack:
        try:
            files = list(_in_folder(source)) if source.is_dir() else _in_zip(source, stack)
        except FileNotFoundError:
            raise SourceError(str(source), "there is no such folder or zip") from None
        except OSError as error:
            raise SourceError(str(source), f"cannot read it: {error.strerror or error}") from None
        yield sorted(_with_parts_joined(files), key=lambda file: file.path)


def _in_folder(source: Path) -> Iterator[SourceFile]:
    next(source.iterdir(), None)  # os.walk would take a folder that it may not read for an empty one
    for folder, subfolders, names in os.walk(source):
        within = Path(folder).relative_to(source)
        deep_enough = len(within.parts) >= _FOLDER_DEPTH
        subfolders[:] = [name for name in subfolders if not deep_enough and not is_clutter(name)]
        for path in (Path(folder, name) for name in names if not is_clutter(name)):
            if path.is_file():
                place = PurePosixPath(*within.parts, path.name)
                yield SourceFile(place, str(path), path.stat().st_size, partial(_open_bytes, path))


def _open_bytes(path: Path) -> IO[bytes]:
    return path.open("rb")


def _in_zip(source: Path, stack: ExitStack) -> list[SourceFile]:
    cause = "this is neither a folder nor a zip"
    if source.exists() and not source.is_file():
        raise SourceError(str(source), cause)
    stream = stack.enter_context(source.open("rb"))
    meant_as_zip = stream.read(2) == b"PK" or source.suffix.lower() == ".zip"
    if not (meant_as_zip or zipfile.is_zipfile(stream)):
        raise SourceError(str(source), f"{cause}; give the folder that holds the ratings and the movies")
    return files_in_zip(str(source), stream)


def _with_parts_joined(files: list[SourceFile]) -> Iterator[SourceFile]:
    folders: dict[PurePosixPath, list[SourceFile]] = {}
    for file in sorted(files, key=lambda file: file.path):
        if _PART.match(file.path.name):
            folders.setdefault(file.path.parent, []).append(file)
        elif file.path.name != "_SUCCESS":
            yield file
    for folder, parts in folders.items():
        label = parts[0].label.removesuffix(parts[0].path.name)[:-1]
        size = sum(part.stated_size for part in parts)
        yield SourceFile(
            folder if folder.name else folder / "parts", label, size, parts[0].open_stored, tuple(parts)
        )


def find_table(source: str, files: Sequence[SourceFile], schema: Schema, named: str | None) -> SourceFile:
    """The file that an option has `named`, or else the one nearest the top that fits the schema."""
    if named:
        found = [file for file in files if named.rstrip("/") in (str(file.path), file.path.name, file.label)]
    else:
        found = _fitting(files, schema) or _loosely_fitting(files, schema)
    if not found:
        wanted = named or f"table of {schema.kind} (such as {schema.kind}.csv; --{schema.kind} names another)"
        hint = "" if named else _unread_layout(files, schema)
        among = "other files" if schema is MOVIES and not named else "files"
        raise SourceError(source, f"found no {wanted} among its {among}: {_some(files) or 'none'}{hint}")
    top = min(len(file.path.parts) for file in found)
    found = [file for file in found if len(file.path.parts) == top]
    if len(found) > 1:
        cause = f"several files could hold the {schema.kind}: {_some(found)}; choose one with --{schema.kind}"
        raise SourceError(source, cause)
    return found[0]


def find_movies(
    source: str, files: Sequence[SourceFile], ratings: SourceFile, named: str | None, *, merged: bool
) -> SourceFile:
    """Looks beside the ratings first, so that two editions in one folder are never mixed.

    Ratings that are `merged` with their titles serve as the movies if no other file does.
    """
    if named:
        return find_table(source, files, MOVIES, named)
    others = [file for file in files if file is not ratings]
    if merged and not _fitting(others, MOVIES):
        return ratings
    return find_table(source, _named(tables_beside(files, ratings), "movies") or others, MOVIES, None)


def find_links(files: Sequence[SourceFile], movies: SourceFile, ratings: SourceFile) -> SourceFile | None:
    near = [*tables_beside(files, movies), *tables_beside(files, ratings)]
    near = [file for file in near if file is not movies and file is not ratings]
    worded = (file for file in _worded(near, "links") if LINKS.match(top_header(file, LINKS)).keys() > {"id"})
    return next(iter(_named(near, "links")), None) or next(worded, None)


def tables_beside(files: Sequence[SourceFile], file: SourceFile) -> list[SourceFile]:
    beside = (other for other in files if other.path.parent == file.path.parent and other is not file)
    return [other for other in beside if _is_table(other)]


def top_header(file: SourceFile, schema: Schema) -> list[str]:
    """The names of a header that fits, among the file's first lines."""
    return max((row.cells for row in _headers(file, schema) if row.line <= _TOP_LINES), key=len, default=[])


def _fitting(files: Sequence[SourceFile], schema: Schema) -> list[SourceFile]:
    """The files with the usual name, else with a header that fits, else with a usual word in the name."""
    tables = [file for file in files if _is_table(file)]
    return (
        _named(tables, schema.kind)
        or [file for file in _candidates(tables) if _headers(file, schema)]
        or _worded(tables, schema.kind)
    )


def _loosely_fitting(files: Sequence[SourceFile], schema: Schema) -> list[SourceFile]:
    return [file for file in _candidates(files) if len(top_header(file, schema.without_key())) > 1]


def _candidates(files: Sequence[SourceFile]) -> list[SourceFile]:
    """The files whose headers are worth a look. A README, or a table of users, could pass for the movies."""
    tables = [file for file in files if _is_table(file) and not _OF_OTHER_THINGS.fullmatch(_stem(file))]
    return tables[:_MOST_CANDIDATES]


def _unread_layout(files: Sequence[SourceFile], schema: Schema) -> str:
    """Why the likeliest of the files is not read, as the end of a message."""
    for file in [*_worded(files, schema.kind), *files][:_MOST_CANDIDATES]:
        if file.path.suffix.lower() in (".xlsx", ".xls", ".ods", ".xml"):
            return "; save a workbook's sheets as CSV"
        with suppress(SourceError), file.open() as (stream, _):
            head = stream.read(HEAD_SIZE)
            if cause := binary_cause(head) or text_cause(head.decode("utf-8-sig", "replace")):
                return f". {file.path}: {cause}"
    return ""


def _stem(file: SourceFile) -> str:
    found = _TABLE_NAME.fullmatch(file.path.name.casefold())
    return found["stem"] if found else ""


def _is_table(file: SourceFile) -> bool:
    stem = _stem(file)
    return (
        "." not in stem
        or stem.endswith((".item", ".inter"))
        or stem == "u.data"
        or stem != file.path.name.casefold()
    )


def _named(files: Sequence[SourceFile], kind: str) -> list[SourceFile]:
    return [file for file in files if re.fullmatch(_WORDS[kind], _stem(file))]


def _worded(files: Sequence[SourceFile], kind: str) -> list[SourceFile]:
    return [file for file in files if re.search(rf"(?<![a-z])(?:{_WORDS[kind]})(?![a-z])", _stem(file))]


def _headers(file: SourceFile, schema: Schema) -> list[Row]:
    """The header that fits, under each separator that gives one."""
    with suppress(SourceError, StopIteration):
        sample = next(TextFile(file, unicode_encoding(file)).blocks(4_000))
        marks = [mark for mark in SEPARATORS if mark != " " or schema is RATINGS]
        headers = (full_header(sample_rows(sample, mark), schema) for mark in marks)
        return [header for header in headers if header]
    return []


def _some(files: Sequence[SourceFile]) -> str:
    return ", ".join(str(file.path) for file in files[:8]) + (", ..." if len(files) > 8 else "")
