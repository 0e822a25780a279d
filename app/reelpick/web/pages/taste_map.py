"""The taste map as one page shows it: which dots are lit, which are going out, and what is named."""

import cmath
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reelpick.catalogue import Catalogue, Region
from reelpick.interview import Belief, Pair
from reelpick.interview.together import Compromise
from reelpick.sessions import SessionView
from reelpick.web.pages.map_layout import (
    LARGE_TYPE,
    PIN_SIZE,
    SIZE,
    SMALL_TYPE,
    Box,
    Label,
    chart_of,
    place_labels,
)

_LEADERS = 3
_FEWEST_LIT = 200


class Dots(NamedTuple):
    colour: str
    path: str


class Pin(NamedTuple):
    x: int
    y: int
    mark: str


class Leader(NamedTuple):
    region: Region
    share: float


@dataclass
class TasteMap:
    """What templates/parts/map.html draws."""

    colours: Sequence[str]
    coasts: list[tuple[int, str]]  # each island's region id and path
    inhabited: set[int]  # the ids of the regions whose islands are drawn in colour
    dot_size: float
    lit_size: float
    lit: list[Dots]
    leaving: list[Dots]
    out: str
    labels: list[Label] = field(default_factory=list)
    wide_labels: list[Label] = field(default_factory=list)  # smaller and more, for a map with room
    pins: list[Pin] = field(default_factory=list)
    picks: list[tuple[int, int]] = field(default_factory=list)
    leaders: list[Leader] = field(default_factory=list)


@lru_cache(1)
def whole_map(catalogue: Catalogue) -> TasteMap:
    everything = np.ones(len(catalogue.movies), dtype=np.bool_)
    islands = sorted(chart_of(catalogue).islands.values(), key=lambda island: -island.region.size)
    drawn = _lit_map(catalogue, everything, everything)
    drawn.labels = place_labels(islands, LARGE_TYPE)
    drawn.wide_labels = place_labels(islands, SMALL_TYPE)
    return drawn


def region_map(catalogue: Catalogue, region: Region) -> TasteMap:
    drawn = _region_lit(catalogue, region.id, catalogue.membership[:, region.id])
    return _marked(drawn, catalogue, [region.id], [])


def asking_map(view: SessionView, pair: Pair, before: Belief) -> TasteMap:
    """The map beside a pair. The candidates from `before` the last answer that it ruled out fade away."""
    catalogue, belief = view.catalogue, view.belief
    drawn = _lit_map(catalogue, belief.candidates, before.candidates)
    drawn.leaders = [
        Leader(catalogue.regions[region], min(1.0, float(belief.region_shares[region])))
        for region in np.argsort(-belief.region_shares, kind="stable")[:_LEADERS]
        if belief.region_shares[region] >= 0.01
    ]
    leading = [leader.region.id for leader in drawn.leaders]
    drawn.inhabited.update(leading)  # even if all the candidates of such a region lie on other islands
    pins = _pins_apart(_place(catalogue, pair[0]), _place(catalogue, pair[1]))
    return _marked(drawn, catalogue, leading, pins)


def result_map(view: SessionView, before: Belief) -> TasteMap:
    """The recommended region, the picks that led to it, and the top pick."""
    catalogue, result = view.catalogue, view.finished()
    pins = [Pin(*_place(catalogue, top.movie), "star") for top in result.movies[:1]]
    drawn = _region_lit(catalogue, result.region, before.candidates)
    drawn.picks = [_place(catalogue, answer.pick) for answer in view.visit.answers if answer.pick is not None]
    return _marked(drawn, catalogue, [result.region], pins)


def party_map(catalogue: Catalogue, result: Compromise) -> TasteMap:
    """A numbered pin for each member, a star for the top pick, and their regions lit."""
    movies = (result.movies[0], *result.places)
    pins: list[Pin] = []
    for number, movie in enumerate(movies):
        pins.append(_beside(pins, Pin(*_place(catalogue, movie), str(number) if number else "star")))
    homes = [int(catalogue.home_region[catalogue.index[movie]]) for movie in movies]
    lit = np.isin(catalogue.home_region, homes)
    return _marked(_lit_map(catalogue, lit, lit), catalogue, dict.fromkeys(homes), pins)


def _beside(others: Sequence[Pin], pin: Pin) -> Pin:
    """The pin, moved along a spiral until it covers no other."""
    spots = (complex(pin.x, pin.y) + cmath.rect(6 * turn, turn) for turn in count())
    free = next(s for s in spots if all(abs(s - complex(other.x, other.y)) >= PIN_SIZE for other in others))
    return Pin(round(free.real), round(free.imag), pin.mark)


def _region_lit(catalogue: Catalogue, region_id: int, was_lit: NDArray[np.bool_]) -> TasteMap:
    """All of the region's movies shine in its colour, those on a neighbour's island too."""
    drawn = _lit_map(catalogue, catalogue.membership[:, region_id], was_lit)
    drawn.inhabited = {region_id}
    # Each path takes its first step from the origin, so "M0 0" returns there between them.
    drawn.lit = [Dots(drawn.colours[region_id], "M0 0".join(dots.path for dots in drawn.lit))]
    return drawn


def _pins_apart(a: tuple[int, int], b: tuple[int, int]) -> list[Pin]:
    """Pins for two movies that lie close step aside until both can be read."""
    gap = complex(*b) - complex(*a) or 1
    aside = gap / abs(gap) * max(0, PIN_SIZE - abs(gap)) / 2
    x, y = round(aside.real), round(aside.imag)
    return [Pin(a[0] - x, a[1] - y, "A"), Pin(b[0] + x, b[1] + y, "B")]


def _place(catalogue: Catalogue, movie_id: str) -> tuple[int, int]:
    x, y = chart_of(catalogue).xy[catalogue.index[movie_id]].tolist()
    return x, y


def _lit_map(catalogue: Catalogue, lit: NDArray[np.bool_], was_lit: NDArray[np.bool_]) -> TasteMap:
    chart = chart_of(catalogue)
    is_lit = lit.take(chart.dots)
    shining, dark = chart.dots.compress(is_lit), chart.dots.compress(~is_lit)
    if len(shining) < _FEWEST_LIT:
        # Only a sample of a large catalogue is drawn, and the last candidates may all be missing from it.
        shining = np.union1d(shining, np.flatnonzero(lit)[:_FEWEST_LIT])
    # The dots are drawn in numbered groups: each region's lit ones, each region's fading ones, and the rest.
    regions, homes = len(catalogue.regions), catalogue.home_region
    groups = homes.take(shining), np.where(was_lit.take(dark), regions + homes.take(dark), 2 * regions)
    paths = chart.paths(np.concatenate([shining, dark]), np.concatenate(groups))

    def in_colour(first: int) -> list[Dots]:
        return [
            Dots(colour, paths[group]) for group, colour in enumerate(chart.colours, first) if group in paths
        ]

    dot_size = min(22.0, 0.38 * SIZE / len(chart.dots) ** 0.5)
    return TasteMap(
        colours=chart.colours,
        coasts=[(region_id, island.coast) for region_id, island in chart.islands.items()],
        inhabited={group for group in paths if group < regions},
        dot_size=round(dot_size, 1),
        lit_size=round(dot_size * (1.5 if len(shining) < _FEWEST_LIT else 1.15), 1),
        lit=in_colour(0),
        leaving=in_colour(regions),
        out=paths.get(2 * regions, ""),
    )


def _marked(drawn: TasteMap, catalogue: Catalogue, region_ids: Iterable[int], pins: list[Pin]) -> TasteMap:
    """Adds the pins, and the names of those regions where the pins leave room."""
    islands = chart_of(catalogue).islands
    named = (islands[region_id] for region_id in region_ids if region_id in islands)
    drawn.pins = pins
    drawn.labels = place_labels(named, LARGE_TYPE, (Box(pin.x, pin.y) for pin in pins))
    return drawn
