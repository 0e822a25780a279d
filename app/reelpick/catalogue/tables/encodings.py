"""Which encoding some bytes are in. No file marks a legacy code page, so the words must show it."""

import codecs
import re
from collections.abc import Sequence
from contextlib import suppress

from reelpick.catalogue.tables.faults import SourceError, quoted

WESTERN = "cp1252"
_WESTERN_PAGES = (WESTERN, "mac-roman", "cp850")
_USUAL_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "mac-roman", "cp932", "gbk", "cp949")
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_PUNCTUATION = re.compile(r"[\xa0‘’“”„«»‹›–—…·´°®©™]")
# What other code pages look like when they are read as Windows-1252.
_NOT_WESTERN = re.compile(
    r"""
      [^\0-\x7f]{3} | ^[^\0-\x7f]{2}$                 # Cyrillic, Greek, Hebrew, Arabic, East Asian
    | [¢-©¬-¹¼-¾×÷‚ƒ†‡ˆ‰˜•][A-Za-z] | [A-Za-z][¡¿][A-Za-z]   # a symbol for a letter: Polish, DOS
    | [a-z][¹¾¿‚ƒ†‡ˆ‰˜•]$ | [a-z][À-ÞŠŽŒŸ]            # the same at a word's end; old Macs
    | [ýÝ] | .þ | ì. | ø[aei] | [øè].*[áí] | [áí].*[øè]   # Turkish, Czech
    | \ufffd
    """,
    re.VERBOSE,
)
_ODD_WORDS_ALLOWED = 0.15


def marked_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, known by a byte-order mark or by the zero bytes of the digits and separators."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    for zeros, others, encoding in (head[1::2], head[::2], "utf-16-le"), (head[::2], head[1::2], "utf-16-be"):
        if zeros.count(0) > len(zeros) / 2 > 4 * others.count(0):
            return encoding
    return None


def is_utf8(text: bytes) -> bool:
    try:
        text.decode()
    except UnicodeDecodeError:
        return False
    return True


def western_code_page(evidence: bytes) -> str | None:
    """The code page of Windows, old Macs or DOS in which the accented lines read as Western text."""
    if _partly_utf8(evidence):
        return None
    for page in _WESTERN_PAGES:
        with suppress(UnicodeError):
            if _odd_word(evidence.decode(page).encode(WESTERN)) is None:
                return page
    return None


def refuse_unless_western(
    label: str, accented: Sequence[tuple[int, bytes]], broken: tuple[int, bytes]
) -> None:
    """Judges a file by its `accented` lines and the first that is not UTF-8. Each comes with its number."""
    evidence = b"\n".join(line for _, line in accented)
    if _partly_utf8(evidence):
        shown = quoted(broken[1].decode(errors="replace"))
        cause = f"{shown} is not UTF-8, as other text in the file is; mend the line, or give --encoding"
        raise SourceError(label, cause, broken[0])
    if word := _odd_word(evidence):
        number, line = next(found for found in accented if word in found[1].decode(WESTERN, "replace"))
        cause = (
            "the text is neither UTF-8 nor Western. Name its code page with --encoding, or save it as UTF-8."
            f" It reads as {_readings(line)}"
        )
        raise SourceError(label, cause, number)


def _partly_utf8(evidence: bytes) -> bool:
    """Code pages form a valid UTF-8 sequence by chance now and then; a mixed file has many."""
    text = evidence.decode(errors="surrogateescape")
    stray = len(re.findall("[\udc80-\udcff]", text))
    valid = len(re.findall("[^\0-\x7f]", text)) - stray
    amid_ascii = re.search("\ufeff|[ -~][\xc0-\xff\u2013-\u2026][ -~]", text)
    return valid > stray or amid_ascii is not None


def _odd_word(text: bytes) -> str | None:
    """A word that speaks against Windows-1252, or None if the text reads as Western."""
    words = _WORD.findall(_PUNCTUATION.sub(" ", text.decode(WESTERN, "replace")))
    accented = [word for word in words if not word.isascii()]
    odd = [word for word in accented if _NOT_WESTERN.search(word)]
    if len(odd) > _ODD_WORDS_ALLOWED * len(accented):
        return str(odd[0])
    return next((word for word in odd if "\ufffd" in word), None)


def _readings(line: bytes) -> str:
    """How the first accented part of a line reads in the usual code pages, for the user to choose from."""
    excerpt = re.findall(rb"[A-Za-z]{0,8}[\x80-\xff][^\0-,;|]{0,15}", line)[0]
    by_text: dict[str, str] = {}
    for encoding in _USUAL_PAGES:
        text = excerpt.decode(encoding, "replace").removesuffix("\ufffd")
        if text and "\ufffd" not in text:
            by_text.setdefault(text, encoding)
    return ", ".join(f"{encoding} '{text}'" for text, encoding in by_text.items())
