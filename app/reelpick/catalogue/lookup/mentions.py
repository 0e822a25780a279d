"""Finds what a typed text mentions: titles, people, subjects, genres, moods and keywords.

Many titles are also plain words. They count as a title only where something points to that: quotes, capitals,
a word such as "like" before them, or words that are unusual together.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from reelpick.catalogue.catalogue import Catalogue
from reelpick.catalogue.lookup.phrases import Meaning
from reelpick.catalogue.lookup.spelling import words_of

SENTENCE_ENDS = frozenset(".;!?\n")
PAUSES = SENTENCE_ENDS | frozenset(",()[]–—")
JOINTS = frozenset(("or", "and", "nor", "meets", "vs"))
TURNS = frozenset(("but", "just", "though", "although", "however", "because", "instead", "more", "only"))
_QUOTES = frozenset("\"“”*'‘’")
_LONGEST_TITLE, _LONGEST_PHRASE = 10, 4  # words
_MOST_MENDINGS = 24  # which bounds the time for a text of nothing but typos
_FAMOUS = 1000  # of the best-known movies, one unusual word is enough
_PIECE = re.compile(r"[^\W_]+(?:['’`][^\W_]+|\.[0-9]+)*|[^\w\s]|\n")
_ADDRESS = re.compile(r"https?://\S+")
# "I like cars" and "I'd like it to be" give no example.
_BEFORE_AN_EXAMPLE = re.compile(
    r"((?<!\bi )(?<!\bid )(?<!would )(?<!\bwe )(?<!feel )(?<!dont )\blike"
    r"|\b(similar to|such as|vein of|lines of|akin to|a la|unlike|eg|examples?"
    r"|loved|liked|enjoyed|watched|saw|seen|hated))( the)?$"
)


@dataclass(frozen=True)
class Word:
    text: str
    capital: bool = False  # and not merely because a sentence begins
    marks: frozenset[str] = frozenset(".")  # the punctuation before it


class TypedText:
    def __init__(self, catalogue: Catalogue, text: str) -> None:
        self._catalogue, self._phrases = catalogue, catalogue.phrases
        self._words = list(_split(text))
        self._mend_typos()

    def __len__(self) -> int:
        return len(self._words)

    def __getitem__(self, at: int) -> Word:
        """Beyond either end stands a full stop."""
        return self._words[at] if 0 <= at < len(self._words) else Word("")

    def texts(self, start: int, end: int) -> list[str]:
        return [word.text for word in self._words[max(start, 0) : end]]

    def clause(self, at: int, stops: Collection[str], longest: int = _LONGEST_TITLE) -> list[str]:
        """The words from that one up to the next of those marks."""
        end = at + 1
        while end < min(at + longest, len(self)) and self[end].marks.isdisjoint(stops):
            end += 1
        return self.texts(at, end)

    def phrase_at(self, at: int) -> tuple[int, Meaning | None]:
        """The longest one, with its number of words."""
        terms, phrases = self._catalogue.terms, self._phrases
        words = self.clause(at, PAUSES - {"."}, _LONGEST_PHRASE)
        for length in range(len(words), 0, -1):
            if meaning := phrases.meaning(words[:length]):
                return length, meaning
            # "Funny heist" is two wishes, even if some movie has it as a keyword.
            if all(word in phrases.filler or phrases.meaning([word]) for word in words[:length]):
                continue
            term = " ".join(words[:length])
            found = terms.is_keyword(term) if length > 1 else len(term) > 2 and terms.occurs(term)
            if found and not term.isdigit() and words[0] not in phrases.negations:
                return length, Meaning("terms", term)
        return 0, None

    def title_at(self, at: int, *, listed: bool = False) -> tuple[int, Meaning | None]:
        """The longest one, with its number of words. It is `listed` if it would follow another title."""
        words, movies = self.clause(at, "\n;"), self._catalogue.movies
        words = words[: self._phrases.longest_title(words)]
        for length in range(len(words), 0, -1):
            if not (namesakes := self._phrases.titled(words[:length])):
                continue
            if dated := [each for each in namesakes if _is_about(movies[each].year, self[at + length].text)]:
                return length + 1, Meaning("like", movies[dated[0]].id)
            if self._is_title(at, at + length, listed, famous=namesakes[0] < _FAMOUS):
                return length, Meaning("like", movies[namesakes[0]].id)
        return 0, None

    def _is_title(self, start: int, end: int, listed: bool, famous: bool) -> bool:
        phrases, words, texts = self._phrases, self._words[start:end], self.texts(start, end)
        bare = texts[1:] if texts[1:] and texts[0] in ("the", "a", "an") else texts
        if len(words) < 4 and not words[-1].capital and any(word.marks & PAUSES for word in words[1:]):
            return False
        if texts[0] in ("a", "an") and len(texts) == 2 and not words[0].capital:
            return False  # "like a western"
        # The marks after the last word are not kept, so there the opening quote is enough.
        if words[0].marks & _QUOTES and (self[end].marks & _QUOTES or end == len(self)):
            return True
        cued = listed or bool(_BEFORE_AN_EXAMPLE.search(" ".join(self.texts(start - 4, start))))
        closed = bool(self[end].marks & PAUSES) or self[end].text in JOINTS | TURNS | {"with", "not"}
        capitals = self._stands_in_capitals(end - len(bare), end)
        if phrases.meaning(bare[:-1] if bare[1:] and bare[-1] in ("movie", "film", "story") else bare):
            return cued and closed and (capitals or not listed)  # "like alien", and not "aliens"
        telling = [word for word in texts if word not in phrases.plain]
        if not telling:
            compared = cued and (listed or self[start - 1].text in ("like", "to", "as"))  # not "I loved it"
            return (compared and closed) or (capitals and (cued or len(bare) > 1))
        if capitals or (cued and (closed or len(texts) > 1)):
            return True
        if self._catalogue.terms.is_keyword(" ".join(bare)):
            return False
        unusual = not phrases.everyday.issuperset(telling) and (
            len(bare) > 1 or (famous and len(bare[0]) > 2)
        )
        return (unusual and not bare[0].isdigit()) or len(texts) == len(self) or len(telling) + len(bare) > 3

    def _stands_in_capitals(self, start: int, end: int) -> bool:
        """And not within a longer name, as "House" does in "Acid House"."""
        beside = [self[start - 1]] if not self[start].marks else []
        beside += [self[end]] if not self[end].marks else []
        within = end - start == 1 and any(w.capital and w.text not in self._phrases.filler for w in beside)
        return self[start].capital and self[end - 1].capital and self[start].text != "i" and not within

    def _mend_typos(self) -> None:
        """A mending counts only if it makes the word part of a title or a phrase."""
        typed = list(self._words)
        mendings = (
            (at, meant) for at, word in enumerate(typed) for meant in self._phrases.mendings(word.text)
        )
        for at, meant in islice(mendings, _MOST_MENDINGS):
            if self._words[at] is typed[at]:
                self._words[at] = replace(typed[at], text=meant)
                if not any(self._reaches(start, at) for start in range(at, max(-1, at - 4), -1)):
                    self._words[at] = typed[at]

    def _reaches(self, start: int, at: int) -> bool:
        mentions: Sequence[tuple[int, Meaning | None]] = self.title_at(start), self.phrase_at(start)
        return any(
            meaning and meaning.kind != "terms" and start + length > at for length, meaning in mentions
        )


def _split(text: str) -> Iterator[Word]:
    spelled_out = _ADDRESS.sub(" ", text).replace("&", " and ").replace("/", " or ").replace("e.g.", "eg")
    pieces = _PIECE.findall(spelled_out)
    # Capitals tell nothing in a text that is shouted, or written as a headline.
    plain_case = any(len(piece) > 3 and piece.islower() for piece in pieces)
    marks, begins = set[str](), True
    for piece in pieces:
        words = [piece] if re.fullmatch(r"[0-9]+\.[0-9]+", piece) else words_of(piece)
        for word in words:
            yield Word(word, plain_case and not begins and not piece[0].islower(), frozenset(marks))
            marks, begins = set(), False
        if not words:
            marks.add(piece)
            begins = begins or piece in ".!?"


def _is_about(year: int | None, typed: str) -> bool:
    return year is not None and len(typed) == 4 and typed.isdecimal() and abs(int(typed) - year) <= 1
