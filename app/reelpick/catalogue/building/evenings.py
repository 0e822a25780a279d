"""Reads data/evenings.toml: kinds of evening, each a name and some movies that are typical of it."""

import tomllib
from collections.abc import Sequence
from typing import NamedTuple

from reelpick.assets import EVENINGS
from reelpick.catalogue.building.notes import Note

_FEWEST_EXAMPLES = 3
_FEWEST_EVENINGS = 16


class Evening(NamedTuple):
    name: str
    examples: list[int]  # positions among a catalogue's movies


def listed_evenings() -> dict[str, list[str]]:
    """The examples are written as "Title (year)", as in the notes."""
    return tomllib.loads(EVENINGS.read_text(encoding="utf-8-sig"))


def evenings_among(notes: Sequence[Note | None]) -> list[Evening]:
    """Those that these movies hold enough examples of; none, if that would leave much of taste unnamed."""
    positions = {f"{note.movie.title} ({note.movie.year})": at for at, note in enumerate(notes) if note}
    evenings = [
        Evening(name, [positions[example] for example in examples if example in positions])
        for name, examples in listed_evenings().items()
    ]
    evenings = [evening for evening in evenings if len(evening.examples) >= _FEWEST_EXAMPLES]
    return evenings if len(evenings) >= _FEWEST_EVENINGS else []
