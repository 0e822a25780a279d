"""Reads what a visitor types into a wish and filters.

From left to right, the longest run of words that stands for something wins. A negation holds until its
clause ends or turns. Words that are also a title count as one only where something points to that.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import NamedTuple

from reelpick.catalogue import Catalogue
from reelpick.catalogue.phrases import Meaning
from reelpick.catalogue.spelling import words_of
from reelpick.interview.limits import limit_at, setting_at
from reelpick.interview.visit import AVOIDING, Filters, Wish
from reelpick.interview.wishes import MOST_OF_A_KIND, WishError

MAX_LETTERS = 2000
_LONGEST_PHRASE = 10
_MOST_TERMS, _FEW_WORDS = 8, 6
_NEGATION_REACH = 7  # words
_PIECE = re.compile(r"[^\W_]+(?:['’`][^\W_]+|\.[0-9]+)*|[^\w\s]|\n")
_ADDRESS = re.compile(r"https?://\S+")
_SENTENCE_ENDS = frozenset(".;!?\n")
_PAUSES = _SENTENCE_ENDS | frozenset(",()[]–—")
_QUOTES = frozenset("\"“”*'‘’")
_TURNS = frozenset(("but", "just", "though", "although", "however", "because", "instead", "more", "only"))
_LISTING = frozenset(("or", "and", "nor", "meets", "vs"))
# What stands before an example. "I like cars" and "I'd like it to be" give none.
_EXAMPLE_FOLLOWS = re.compile(
    r"((?<!\bi )(?<!\bid )(?<!would )(?<!\bwe )(?<!feel )(?<!dont )\blike"
    r"|\b(similar to|such as|vein of|lines of|akin to|"
    r"loved|liked|enjoyed|watched|saw|seen|hated|unlike|eg|examples?|a la))( the)?$"
)
_ALL_BUT = re.compile(r"(tired|sick|instead) of|(other|rather) than|apart from")
# These look like negations, and ask for nothing to be avoided.
_NOT_MINDING = re.compile(r"\w+ (really )?(mind|matter|care|(have|has|need) to|necessarily|picky|problem)\b")
_EAGER = re.compile(r"\w+ (really )?(sure|only|just|know|remember|get enough|stop|wait|find|think of|idea)\b")
_AVOIDED = AVOIDING | {"less": "more", "genres": "without_genres"}


class Understood(NamedTuple):
    wish: Wish
    filters: Filters

    def __bool__(self) -> bool:
        return bool(self.wish) or self.filters.any


class _Stance(Enum):
    WANTED = auto()
    AVOIDED = auto()
    INDIFFERENT = auto()


@dataclass(frozen=True)
class _Word:
    text: str
    capital: bool  # and not merely because a sentence begins
    marks: frozenset[str]  # the punctuation before it


def read_words(catalogue: Catalogue, text: str) -> Understood:
    if len(text) > MAX_LETTERS:
        raise WishError(f"words: a wish has at most {MAX_LETTERS:,} characters, and this has {len(text):,}.")
    return _Reader(catalogue, text).read() if text.strip() else Understood(Wish(), Filters())


class _Reader:
    def __init__(self, catalogue: Catalogue, text: str) -> None:
        self._catalogue, self._phrases = catalogue, catalogue.phrases
        self._words = list(_split(text))
        self._texts = [word.text for word in self._words]
        self._found: defaultdict[str, list[str]] = defaultdict(list)
        self._filters = Filters()
        self._title_ended = -9

    def read(self) -> Understood:
        self._mend_typos()
        at, stance, stance_ends, last_ended = 0, _Stance.WANTED, 0, -1
        while at < len(self._words):
            word = self._words[at]
            # "No horror, war or crime" goes on past its comma, and "no horror, something funny" does not.
            listed = last_ended == at and word.marks == {","} and self._list_goes_on(at)
            if at >= stance_ends or (word.marks & _PAUSES and not listed) or word.text in _TURNS:
                stance = _Stance.WANTED
            # In "no Sandler comedies", only the first is avoided.
            qualified = stance is _Stance.AVOIDED and last_ended == at and not word.marks
            length, kind = self._take(at, _Stance.INDIFFERENT if qualified else stance)
            if kind is None:
                if (new := self._stance_from(at)) is not None:
                    stance, stance_ends = new, at + _NEGATION_REACH
                    length = 2 if new is _Stance.INDIFFERENT else 1
            elif kind != "terms" or self._words[min(at + length, len(self._words) - 1)].marks:
                last_ended = at + length
                turns = self._texts[last_ended : last_ended + 1] in (["with"], ["about"], ["and"])
                stance_ends = last_ended + (0 if turns and not self._list_goes_on(last_ended) else 3)
            at += length
        return self._understood()

    def _understood(self) -> Understood:
        found, index = self._found, self._catalogue.terms
        without_genres = tuple(dict.fromkeys(found.pop("without_genres", ())))
        found["genres"] = [genre for genre in found["genres"] if genre not in without_genres]
        # A word that only loglines have is often just a part of the sentence.
        found["without_terms"] = list(filter(index.is_keyword, found["without_terms"]))
        terms = found.pop("terms", [])
        keywords = Counter(filter(index.is_keyword, terms))
        if len(self._words) > _FEW_WORDS and (keywords or any(found.values())):
            terms = [term for term, _ in keywords.most_common()]
        found["terms"] = list(dict.fromkeys(terms))[:_MOST_TERMS]
        wish = Wish.of(Wish(**{kind: tuple(values[:MOST_OF_A_KIND]) for kind, values in found.items()}))
        return Understood(wish, replace(self._filters, without_genres=without_genres))

    def _take(self, at: int, stance: _Stance) -> tuple[int, str | None]:
        """Notes what begins at that word. Gives how many words were used, and their kind."""
        ahead, avoiding = self._texts[at : at + 8], stance is _Stance.AVOIDED
        length, meaning = self._phrase_at(at)
        if (setting := setting_at(ahead))[0]:
            length, meaning = setting[0], ("terms", setting[1])
        title_length, movie = self._title_at(at)
        limit_length, limited = limit_at(ahead, self._filters, avoiding)
        if movie is not None and title_length >= max(length, limit_length):
            length, meaning = title_length, ("like", self._catalogue.movies[movie].id)
            self._title_ended = at + length
        elif limit_length and limit_length >= length:
            self._filters = self._filters if stance is _Stance.INDIFFERENT else limited
            return limit_length, "filters"
        if meaning is None:
            return 1, None
        if stance is not _Stance.INDIFFERENT:
            self._found[_AVOIDED[meaning[0]] if avoiding else meaning[0]].append(meaning[1])
        return length, meaning[0]

    def _phrase_at(self, at: int) -> tuple[int, Meaning | tuple[str, str] | None]:
        terms, filler = self._catalogue.terms, self._phrases.filler | self._phrases.negations
        for length in range(min(4, self._clause_length(at, _PAUSES - {"."})), 0, -1):
            words = self._texts[at : at + length]
            if meaning := self._phrases.meaning(words):
                return length, meaning
            term = " ".join(words)
            if length > 1:
                # "Funny heist" is two wishes even if some movie has it as a keyword.
                parts = all(self._phrases.meaning([word]) or word in filler for word in words)
                if not parts and words[0] not in self._phrases.negations and terms.is_keyword(term):
                    return length, ("terms", term)
            elif term not in filler and len(term) > 2 and not term.isdigit() and terms.scores(term).any():
                return 1, ("terms", term)
        return 0, None

    def _title_at(self, at: int) -> tuple[int, int | None]:
        for length in range(min(_LONGEST_PHRASE, self._clause_length(at, {"\n", ";"})), 0, -1):
            if namesakes := self._phrases.titled(self._texts[at : at + length]):
                after = self._texts[at + length : at + length + 1]
                dated = [
                    m for m in namesakes if after and _is_about(self._catalogue.movies[m].year, after[0])
                ]
                if dated:
                    return length + 1, dated[0]
                if self._is_title(at, at + length):
                    return length, namesakes[0]
        return 0, None

    def _is_title(self, start: int, end: int) -> bool:
        words, texts, phrases = self._words[start:end], self._texts[start:end], self._phrases
        following = self._words[end] if end < len(self._words) else _Word("", False, frozenset("."))
        if any(word.marks & _PAUSES for word in words[1:]) and not words[-1].capital and len(words) < 4:
            return False
        bare = texts[1:] if texts[1:] and texts[0] in ("the", "a", "an") else texts
        capital = self._words[end - len(bare)].capital and (len(bare) > 1 or len(bare[0]) > 1)
        quoted = bool(words[0].marks & _QUOTES and following.marks & _QUOTES)
        listed = self._title_ended == start or (
            self._title_ended == start - 1 and self._texts[start - 1] in _LISTING
        )
        cued = listed or bool(_EXAMPLE_FOLLOWS.search(" ".join(self._texts[max(0, start - 4) : start])))
        closed = bool(following.marks & _PAUSES) or following.text in _LISTING | _TURNS | {"with", "not"}
        if texts[0] in ("a", "an") and len(bare) == 1 and not words[0].capital:
            return False  # "like a western"
        if phrases.meaning(bare[:-1] if bare[1:] and bare[-1] in ("movie", "film", "story") else bare):
            return quoted or (cued and closed and (capital or not listed))
        telling = [word for word in texts if word not in phrases.filler and word not in phrases.negations]
        if not telling:
            # "Up", "It", "Get Out"; but not "I loved it".
            compared = cued and (listed or self._texts[start - 1] in ("like", "to", "as"))
            stressed = capital and (cued or (words[-1].capital and len(bare) > 1))
            return quoted or stressed or (compared and closed)
        if quoted or (cued and (closed or len(texts) > 1)) or (capital and words[-1].capital):
            return True
        if self._catalogue.terms.is_keyword(" ".join(bare)):
            return False
        unusual = not phrases.everyday.issuperset(telling) and not "".join(texts).isdigit()
        return unusual or len(texts) == len(self._texts) or len(telling) + len(bare) > 3

    def _clause_length(self, at: int, stops: frozenset[str] | set[str]) -> int:
        later = self._words[at + 1 : at + _LONGEST_PHRASE]
        return 1 + next((count for count, word in enumerate(later) if word.marks & stops), len(later))

    def _stance_from(self, at: int) -> _Stance | None:
        phrase = " ".join(self._texts[at : at + 4])
        if _ALL_BUT.match(phrase) or self._texts[max(at - 1, 0) : at + 1] == ["anything", "but"]:
            return _Stance.AVOIDED
        if self._texts[at] not in self._phrases.negations or _EAGER.match(phrase):
            return None
        return _Stance.INDIFFERENT if _NOT_MINDING.match(phrase) else _Stance.AVOIDED

    def _list_goes_on(self, at: int) -> bool:
        """Whether short items follow, with an "or" before the last."""
        rest = self._texts[at : at + self._clause_length(at, _SENTENCE_ENDS)]
        joint = next((count for count, word in enumerate(rest) if word in _LISTING), None)
        plain = self._phrases.filler | self._phrases.negations
        return joint is not None and plain.isdisjoint(rest[:joint] + rest[joint + 1 : joint + 2])

    def _mend_typos(self) -> None:
        """A mending counts only if it makes the word part of something."""
        for at, typed in enumerate(list(self._texts)):
            for meant in self._phrases.mendings(typed)[:3]:
                self._texts[at] = meant
                starts = range(max(0, at - 3), at + 1)
                if any(s + self._title_at(s)[0] > at or self._means_past(s, at) for s in starts):
                    break
                self._texts[at] = typed

    def _means_past(self, start: int, at: int) -> bool:
        length, meaning = self._phrase_at(start)
        return start + length > at and isinstance(meaning, Meaning)


def _split(text: str) -> Iterator[_Word]:
    marks, begins = set[str](), True
    pieces = _PIECE.findall(
        _ADDRESS.sub(" ", text).replace("&", " and ").replace("/", " or ").replace("e.g.", "eg")
    )
    letters = [piece for piece in pieces if len(piece) > 3 and piece.isalpha()]
    # Capitals tell nothing in a text that is shouted, or written as a headline.
    plain_case = any(piece.islower() for piece in letters)
    for piece in pieces:
        if words := [piece] if re.fullmatch(r"[0-9]+\.[0-9]+", piece) else words_of(piece):
            for word in words:
                yield _Word(word, plain_case and not begins and not piece[0].islower(), frozenset(marks))
                marks, begins = set(), False
        else:
            marks.add(piece)
            begins = begins or piece in ".!?"


def _is_about(year: int | None, typed: str) -> bool:
    return year is not None and len(typed) == 4 and typed.isdecimal() and abs(int(typed) - year) <= 1
