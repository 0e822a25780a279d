"""Tells Western text from the other legacy code pages, none of which a file marks."""

import re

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
_USUAL = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "mac-roman", "cp932", "gbk", "cp949")


def odd_word(text: bytes) -> str | None:
    """A word that speaks against Windows-1252, or None if the text reads as Western."""
    words = _WORD.findall(_PUNCTUATION.sub(" ", text.decode("cp1252", "replace")))
    accented = [word for word in words if not word.isascii()]
    odd = [word for word in accented if _NOT_WESTERN.search(word)]
    if len(odd) > _ODD_WORDS_ALLOWED * len(accented):
        return str(odd[0])
    return next((word for word in odd if "\ufffd" in word), None)


def readings(line: bytes) -> str:
    """How the first accented part of a line reads in the usual code pages, for the user to choose from."""
    excerpt = re.findall(rb"[A-Za-z]{0,8}[\x80-\xff][^\0-,;|]{0,15}", line)[0]
    by_text: dict[str, str] = {}
    for encoding in _USUAL:
        text = excerpt.decode(encoding, "replace").removesuffix("\ufffd")
        if text and "\ufffd" not in text:
            by_text.setdefault(text, encoding)
    return ", ".join(f"{encoding} '{text}'" for text, encoding in by_text.items())
