"""A party's members: how many there may be, which names are fit to show, and how to tell equal ones apart."""

import itertools
import unicodedata
from collections.abc import Iterable

from reelpick.sessions.errors import InvalidRequestError

MAX_MEMBERS = 8
MAX_NAME = 60
# Control characters, lone surrogates, and the marks that would reverse the text after a name.
_NOT_IN_A_NAME = {"Cc", "Cs"}
_REVERSING = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


def checked_name(typed: str) -> str:
    name = " ".join(typed.split())
    visible = any(
        unicodedata.category(c)[0] in "LNPS" and "FILLER" not in unicodedata.name(c, "") for c in name
    )
    if not visible or len(name) > MAX_NAME:
        raise InvalidRequestError(f"Give a name of 1 to {MAX_NAME} characters.")
    if any(
        unicodedata.category(c) in _NOT_IN_A_NAME or unicodedata.bidirectional(c) in _REVERSING for c in name
    ):
        raise InvalidRequestError("A name cannot hold control characters.")
    return name


def told_apart(names: Iterable[str]) -> list[str]:
    """The second Sam becomes "Sam (2)"."""
    distinct: dict[str, str] = {}
    for name in names:
        choices = itertools.chain([name], (f"{name} ({number})" for number in itertools.count(2)))
        free = next(choice for choice in choices if folded(choice) not in distinct)
        distinct[folded(free)] = free
    return list(distinct.values())


def folded(name: str) -> str:
    """The same for names that differ only in case, in composition or in invisible characters."""
    return "".join(
        c for c in unicodedata.normalize("NFKC", name).casefold() if unicodedata.category(c) != "Cf"
    )
