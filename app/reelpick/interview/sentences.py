"""Reads what a visitor types into a wish and filters.

From left to right, the longest run of words that stands for something wins. A negation holds until its
clause ends or turns. Where something is both wanted and avoided, its first mention holds.
"""

import re
from collections import Counter
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from reelpick.catalogue import Catalogue
from reelpick.catalogue.lookup.mentions import JOINTS, PAUSES, SENTENCE_ENDS, TURNS, TypedText
from reelpick.catalogue.lookup.phrases import Meaning
from reelpick.interview.limits import limit_at, setting_at
from reelpick.interview.visit import AVOIDING, Filters, Wish
from reelpick.interview.wishes import MOST_OF_A_KIND, WishError

MAX_LETTERS = 2000
_FEW_WORDS = 12  # in a longer text, many words are only part of a sentence
_MOST_TERMS = 6
_NEGATION_REACH = 6  # words
_ALL_BUT = re.compile(r"(tired|sick|instead) of|(other|rather) than|apart from")
# These look like negations, and ask for nothing to be avoided.
_NOT_MINDING = re.compile(
    r"\w+ (really )?"
    r"(mind|matter|care|(have|has|need) to|necessarily|picky|problem|against|asking|scared of)\b"
)
_EAGER = re.compile(r"\w+ (really )?(sure|only|just|know|remember|get enough|stop|wait|find|think of|idea)\b")
_AVOIDED = AVOIDING | {"less": "more", "genres": "without_genres"}
_OPPOSITE = _AVOIDED | {avoided: wanted for wanted, avoided in _AVOIDED.items()}


class Understood(NamedTuple):
    wish: Wish
    filters: Filters

    def __bool__(self) -> bool:
        return bool(self.wish) or self.filters.any


class _Stance(Enum):
    WANTED = auto()
    AVOIDED = auto()
    INDIFFERENT = auto()


def read_words(catalogue: Catalogue, text: str) -> Understood:
    if len(text) > MAX_LETTERS:
        raise WishError(f"words: a wish has at most {MAX_LETTERS:,} characters, and this has {len(text):,}.")
    return _Reader(catalogue, text).read() if text.strip() else Understood(Wish(), Filters())


class _Reader:
    def __init__(self, catalogue: Catalogue, text: str) -> None:
        self._catalogue, self._phrases = catalogue, catalogue.phrases
        self._text = TypedText(catalogue, text)
        self._is_brief = len(self._text) <= _FEW_WORDS
        self._parts: list[tuple[str, str]] = []
        self._filters = Filters()
        self._title_ended = -9

    def read(self) -> Understood:
        text = self._text
        at, stance, stance_ends, last_ended = 0, _Stance.WANTED, 0, -1
        while at < len(text):
            word = text[at]
            # "No horror, war or crime" goes on past its comma, and "no horror, something funny" does not.
            listed = last_ended == at and word.marks == {","} and self._list_goes_on(at)
            if at >= stance_ends or (word.marks & PAUSES and not listed) or word.text in TURNS:
                stance = _Stance.WANTED
            # In "no Sandler comedies", only the first is avoided.
            qualified = stance is _Stance.AVOIDED and last_ended == at and not word.marks
            length, kind = self._take(at, _Stance.INDIFFERENT if qualified else stance)
            if kind is None:
                if (new := self._stance_from(at)) is not None:
                    stance, stance_ends = new, at + _NEGATION_REACH
                    length = 2 if new is _Stance.INDIFFERENT else 1
            elif kind != "terms" or text[at + length].marks:
                last_ended = at + length
                turns = text[last_ended].text in ("with", "about", "and") and not self._list_goes_on(
                    last_ended
                )
                stance_ends = last_ended + (0 if turns else 3)
            at += length
        return self._understood()

    def _take(self, at: int, stance: _Stance) -> tuple[int, str | None]:
        """Notes what begins at that word. Gives how many words were used, and their kind."""
        text, avoiding = self._text, stance is _Stance.AVOIDED
        ahead = text.clause(at, "\n;!?")
        listed = self._title_ended == at or (self._title_ended == at - 1 and text[at - 1].text in JOINTS)
        mentions = [text.title_at(at, listed=listed), text.phrase_at(at)]
        limit_length, limited = limit_at(ahead, self._filters, avoiding, loosely=self._is_brief)
        # "Set in the 70s" says nothing of when a movie was made.
        if not {"set", "place"}.isdisjoint(text.texts(at - 5, at)) and (setting := setting_at(ahead)):
            limit_length, mentions = 0, [(setting[0], Meaning("terms", setting[1]))]
        length, meaning = max(mentions, key=lambda mention: mention[0])
        if limit_length and limit_length + (meaning is None or meaning.kind != "like") > length:
            self._filters = self._filters if stance is _Stance.INDIFFERENT else limited
            return limit_length, "filters"
        if meaning is None:
            return 1, None
        if meaning.kind == "like":
            self._title_ended = at + length
        if stance is not _Stance.INDIFFERENT:
            self._parts.append((_AVOIDED[meaning.kind] if avoiding else meaning.kind, meaning.value))
        return length, meaning.kind

    def _stance_from(self, at: int) -> _Stance | None:
        phrase = " ".join(self._text.texts(at, at + 4))
        if _ALL_BUT.match(phrase) or self._text.texts(at - 1, at + 1) == ["anything", "but"]:
            return _Stance.AVOIDED
        if self._text[at].text not in self._phrases.negations or _EAGER.match(phrase):
            return None
        return _Stance.INDIFFERENT if _NOT_MINDING.match(phrase) else _Stance.AVOIDED

    def _list_goes_on(self, at: int) -> bool:
        """Whether short items follow, with an "or" before the last."""
        rest = self._text.clause(at, SENTENCE_ENDS)
        joint = next((count for count, word in enumerate(rest) if word in JOINTS), None)
        plain = self._phrases.plain
        return joint is not None and plain.isdisjoint(rest[:joint] + rest[joint + 1 : joint + 2])

    def _understood(self) -> Understood:
        first_kinds: dict[tuple[str, str], str] = {}
        for kind, value in self._parts:
            first_kinds.setdefault((min(kind, _OPPOSITE[kind]), value), kind)
        parts = [(kind, value) for (_, value), kind in first_kinds.items()]
        without_genres = tuple(value for kind, value in parts if kind == "without_genres")
        terms = [part for part in parts if part[0].endswith("terms")]
        firm = [part for part in parts if part not in terms and part[0] != "without_genres"]
        wish = Wish.of(firm[:MOST_OF_A_KIND] + self._telling(terms, alone=not (firm or self._filters.any)))
        return Understood(wish, replace(self._filters, without_genres=without_genres))

    def _telling(self, terms: list[tuple[str, str]], alone: bool) -> list[tuple[str, str]]:
        """Keywords, the most repeated first. A word that only loglines have is a last resort."""
        index, said = self._catalogue.terms, Counter(self._parts)

        def is_telling(term: str) -> bool:
            everyday = " " not in term and term in self._phrases.everyday
            least = 1 if alone or not everyday else 2 if self._is_brief else 4
            return index.keyword_count(term) >= least

        telling = [part for part in terms if is_telling(part[1])]
        if not any(kind == "terms" for kind, _ in telling) and alone:
            telling += [part for part in terms if part[0] == "terms"]
        return sorted(telling, key=lambda part: -said[part])[:_MOST_TERMS]
