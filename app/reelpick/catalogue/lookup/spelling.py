"""Makes typed text comparable: plain words, one key for the spellings of a title, stems, and mended typos."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

import snowballstemmer
from rapidfuzz import process
from rapidfuzz.distance import OSA

# Letters that Unicode does not decompose, and marks that people leave out when they type a title.
_PLAIN = {
    **str.maketrans({"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i"}),
    **str.maketrans("", "", "'’`"),
    ord("&"): " and ",
}
_WORD = re.compile(r"[^\W_]+")
ARTICLES = ("the ", "a ", "an ")
_NUMERALS = (
    "one two three four five six seven eight nine ten eleven twelve thirteen",
    "i ii iii iv v vi vii viii ix",
)
_SPELLINGS = {
    **{word: str(value) for words in _NUMERALS for value, word in enumerate(words.split(), 1)},
    **{"versus": "vs", "doctor": "dr", "mister": "mr", "saint": "st", "brothers": "bros"},
}
INSTALMENTS = ("part", "pt", "vol", "volume", "chapter", "episode")
_INSTALMENT = re.compile(rf" (?:{'|'.join(INSTALMENTS)})(?= [0-9])")
_LETTERS_PER_TYPO, _MOST_TYPOS = 4, 2


def words_of(text: str) -> list[str]:
    """In lower case, without accents and punctuation."""
    if text.isascii():  # the usual case, and `translate` is slow
        return _WORD.findall(text.lower().replace("'", "").replace("`", "").replace("&", " and "))
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return _WORD.findall(text.casefold().translate(_PLAIN))


def distinct_words(texts: Iterable[str]) -> list[str]:
    """In order of first use. Text by text, because all of a catalogue's words at once take megabytes."""
    return list(dict.fromkeys(word for text in texts for word in words_of(text)))


def plain_text(text: str) -> str:
    return " ".join(words_of(text))


def title_key(title: str) -> str:
    """Equal for titles that differ only in case, accents, punctuation, an article or usual spellings.

    "Rocky II", "Rocky 2" and "Rocky: Part Two" have one key.
    """
    words = words_of(title)
    if words[1:] and title.endswith((", The", ", A", ", An")) and f"{words[0]} " not in ARTICLES:
        del words[-1]
    return key_of_words(words) or title


def key_of_words(words: Sequence[str]) -> str:
    bare = words[1:] if words[1:] and f"{words[0]} " in ARTICLES else words
    return _INSTALMENT.sub("", " ".join(map(_SPELLINGS.get, bare, bare))).replace(" ", "")


@lru_cache(32_768)  # a catalogue has about half as many words
def stem(word: str) -> str:
    # A stemmer keeps state, so threads cannot share one.
    return str(snowballstemmer.stemmer("english").stemWord(word))


def meant_by(typed: str, known: Sequence[str], most_typos: int = _MOST_TYPOS) -> list[str]:
    """The nearest of `known`, in their order, if `typed` is a typo of any. Numbers are never mended."""
    typos = 0 if typed.isdigit() else min(len(typed) // _LETTERS_PER_TYPO, most_typos)
    near = process.extract(typed, known, scorer=OSA.distance, score_cutoff=typos, limit=None)
    return [word for word, distance, _ in near if distance == near[0][1]]
