"""Which file of a source holds the ratings, which the movies and which the links."""

import re
from collections.abc import Sequence
from contextlib import suppress

from reelpick.catalogue.sources.column_names import RATINGS, Schema
from reelpick.catalogue.sources.faults import SourceError
from reelpick.catalogue.sources.files import SourceFile
from reelpick.catalogue.sources.rows import SEPARATORS
from reelpick.catalogue.sources.table import find_header
from reelpick.catalogue.sources.text import TextFile, marked_encoding

_TABLE_NAME = re.compile(r"(?P<stem>[^.].*?)(?:\.(?:csv|tsv|tab|dat|txt|psv))*(?:\.gz)?")
_WORDS = {
    "ratings": r"u\.data|ratings?|bewertungen|scores|votes",
    "movies": r"u\.item|movies?|items?|film[se]?|titles",
    "links": r"links?",
}
_FILES_SNIFFED = 50


def find_table(source: str, files: Sequence[SourceFile], schema: Schema, named: str | None) -> SourceFile:
    """By the name given, else by the usual name, by a header that fits, or by a usual word in the name."""
    if named:
        found = [file for file in files if named in (str(file.path), file.path.name, file.label)]
    else:
        tables = [file for file in files if _is_table(file)]
        found = _named(tables, schema.kind)
        found = found or [file for file in tables[:_FILES_SNIFFED] if _has_header(file, schema)]
        word = re.compile(rf"(?<![a-z])(?:{_WORDS[schema.kind]})(?![a-z])")
        found = found or [file for file in tables if word.search(_stem(file))]
    if not found:
        wanted = named or f"table of {schema.kind} (such as {schema.kind}.csv; --{schema.kind} names another)"
        workbook = any(file.path.suffix.lower() in (".xlsx", ".xls", ".ods", ".xml") for file in files)
        hint = "; save a workbook's sheets as CSV" if workbook else ""
        raise SourceError(source, f"found no {wanted} among its files: {_some(files) or 'none'}{hint}")
    top = min(len(file.path.parts) for file in found)
    found = [file for file in found if len(file.path.parts) == top]
    if len(found) > 1:
        cause = f"several files could hold the {schema.kind}: {_some(found)}; choose one with --{schema.kind}"
        raise SourceError(source, cause)
    return found[0]


def find_companion(
    source: str, files: Sequence[SourceFile], ratings: SourceFile, schema: Schema, named: str | None
) -> SourceFile:
    """Looks beside the ratings first, so that two editions in one folder are never mixed."""
    others = [file for file in files if file is not ratings]
    beside = [file for file in others if file.path.parent == ratings.path.parent and _is_table(file)]
    return find_table(source, beside if not named and _named(beside, schema.kind) else others, schema, named)


def find_links(files: Sequence[SourceFile], movies: SourceFile) -> SourceFile | None:
    beside = [file for file in files if file.path.parent == movies.path.parent and _is_table(file)]
    return next(iter(_named(beside, "links")), None)


def _stem(file: SourceFile) -> str:
    found = _TABLE_NAME.fullmatch(file.path.name.casefold())
    return found["stem"] if found else ""


def _is_table(file: SourceFile) -> bool:
    stem = _stem(file)
    return "." not in stem or stem in ("u.data", "u.item") or stem != file.path.name.casefold()


def _named(files: Sequence[SourceFile], kind: str) -> list[SourceFile]:
    return [file for file in files if re.fullmatch(_WORDS[kind], _stem(file))]


def _has_header(file: SourceFile, schema: Schema) -> bool:
    # Sentences of a README can name columns too.
    if _stem(file) != "readme":
        with suppress(SourceError, StopIteration):
            sample = next(TextFile(file, marked_encoding(file) or "utf-8").blocks(4_000))
            marks = [mark for mark in SEPARATORS if mark != " " or schema is RATINGS]
            return any(find_header(sample, schema, mark) for mark in marks)
    return False


def _some(files: Sequence[SourceFile]) -> str:
    return ", ".join(str(file.path) for file in files[:8]) + (", ..." if len(files) > 8 else "")
