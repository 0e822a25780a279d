"""A file as blocks of text with uniform line ends, once it is known to be text and within the limits."""

import io
import re
from collections.abc import Iterator
from typing import IO, NamedTuple

from reelpick.catalogue.tables import faults
from reelpick.catalogue.tables.encodings import WESTERN, is_utf8, marked_encoding, refuse_unless_western
from reelpick.catalogue.tables.faults import SourceError
from reelpick.catalogue.tables.files import SourceFile
from reelpick.progress import Progress, silent

BLOCK_SIZE = 8_000_000
HEAD_SIZE = 400
_EVIDENCE_LINES = 5_000
# How the formats that are not read begin, so that a refusal can give the real cause.
_BINARY_FORMATS = {
    rb"version https://git-lfs": (
        "this is a Git LFS pointer, not the data; run 'git lfs pull', or download the file itself"
    ),
    rb"PK\x03\x04|\xd0\xcf\x11\xe0": (
        "this is a zip or a workbook, not a text table; unpack a zip, or save a workbook's sheets as CSV"
    ),
    rb"BZh[1-9]1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar *\0": (
        "this is an archive; unpack it"
    ),
    rb"SQLite format|%PDF|ARROW1|PAR1|\x93NUMPY": "this is not a text table; save or export it as CSV",
}
_TEXT_FORMATS = {
    r"""\s*(\[\s*)?\{\s*["'][^\n]*["']\s*:""": "this is JSON or JSON Lines; convert it to CSV or Parquet",
    r"(?i)\s*<(!doctype|html|\?xml)": "this is a web page or XML; download the table itself, as CSV",
    r"[0-9]+:\r?\n[0-9]+,": (
        "the ratings stand in blocks under lines such as '1:', as in the Netflix Prize;"
        " rewrite them as rows of user, movie and rating"
    ),
}


def binary_cause(head: bytes) -> str | None:
    return next((cause for mark, cause in _BINARY_FORMATS.items() if re.match(mark, head, re.DOTALL)), None)


def text_cause(head: str) -> str | None:
    return next((cause for mark, cause in _TEXT_FORMATS.items() if re.match(mark, head[:HEAD_SIZE])), None)


class Block(NamedTuple):
    """Whole lines, each ended by a line feed."""

    text: str
    first_line: int = 1
    share_read: float = 1


class TextFile(NamedTuple):
    file: SourceFile
    encoding: str
    line_ends: int = 0  # as `open_text` counted them
    encoding_guessed: bool = False

    def blocks(self, size: int | None = None) -> Iterator[Block]:
        line = 1
        with self.file.open() as (stream, share_read):
            reader = io.TextIOWrapper(stream, self.encoding, errors="replace", newline=None)
            while text := _whole_rows(reader, size or BLOCK_SIZE):
                if self.encoding != "utf-8" and (at := text.find("\ufffd")) >= 0:
                    cause = f"this is not {self.encoding} text"
                    raise SourceError(self.file.label, cause, line + text.count("\n", 0, at))
                yield Block(text.replace("\ufeff", ""), line, share_read())
                line += text.count("\n")


def _whole_rows(reader: IO[str], size: int) -> str:
    parts = [reader.read(size) + reader.readline(faults.MAX_LINE_BYTES)]
    # A quoted cell may hold line breaks: read on until its quote closes.
    quotes, room = parts[0].count('"'), faults.MAX_LINE_BYTES
    while quotes % 2 and room > 0 and (line := reader.readline(faults.MAX_LINE_BYTES)):
        parts.append(line)
        quotes, room = quotes + line.count('"'), room - len(line)
    text = "".join(parts)
    return text + "\n" if text and not text.endswith("\n") else text


def unicode_encoding(file: SourceFile) -> str:
    """UTF-8, unless the first bytes show UTF-16 or UTF-32. Refuses a file that is no text at all."""
    with file.open() as (stream, _):
        head = stream.read(HEAD_SIZE)
    if cause := binary_cause(head):
        raise SourceError(file.label, cause)
    return marked_encoding(head) or "utf-8"


def open_text(
    file: SourceFile, max_lines: int, code_page: str | None, progress: Progress = silent
) -> TextFile:
    """Runs through the bytes once, so that a damaged or oversized file is refused before any parsing."""
    if file.stated_size > faults.MAX_UNPACKED_BYTES:
        raise faults.too_large(file.label)
    encoding = unicode_encoding(file)
    accented: list[tuple[int, bytes]] = []
    broken: tuple[int, bytes] | None = None
    for first_line, chunk in _checked_chunks(file, max_lines, progress):
        if encoding != "utf-8" or chunk.isascii():
            continue
        if len(accented) >= _EVIDENCE_LINES and (broken or is_utf8(chunk)):
            continue
        lines = [(n, line) for n, line in enumerate(chunk.splitlines(), first_line) if not line.isascii()]
        broken = broken or next((found for found in lines if not is_utf8(found[1])), None)
        accented += lines[: _EVIDENCE_LINES - len(accented)]
    if broken and not code_page:
        refuse_unless_western(file.label, accented, broken)
        return TextFile(file, WESTERN, first_line - 1, encoding_guessed=True)
    return TextFile(file, code_page if broken and code_page else encoding, first_line - 1)


def _checked_chunks(file: SourceFile, max_lines: int, progress: Progress) -> Iterator[tuple[int, bytes]]:
    """Whole lines, and the number of the first. Counts what really comes out, whatever size a zip states."""
    size, lines, rest = 0, 0, b""
    with file.open() as (stream, share_read):
        while more := stream.read(faults.MAX_LINE_BYTES):
            size += len(more)
            if size > faults.MAX_UNPACKED_BYTES:
                raise faults.too_large(file.label)
            chunk = rest + more
            end = max(chunk.rfind(b"\n"), chunk.rfind(b"\r", 0, -1)) + 1
            chunk, rest = chunk[:end], chunk[end:]
            yield lines + 1, chunk
            lines += max(chunk.count(b"\n"), chunk.count(b"\r") if b"\r" in chunk else 0)
            if len(rest) > faults.MAX_LINE_BYTES:
                cause = f"the line is longer than the limit of {faults.MAX_LINE_BYTES:,} bytes"
                raise SourceError(file.label, cause, lines + 1)
            if lines > max_lines:
                raise SourceError(file.label, f"it has more than the limit of {max_lines:,} rows")
            progress(f"Checking {file.path.name}", share_read())
    yield lines + 1, rest
