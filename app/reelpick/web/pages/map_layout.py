"""Where things lie on the taste map: a catalogue's dots and islands, their colours, and their names."""

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reelpick.catalogue import Catalogue, Region
from reelpick.web.pages.palettes import hex_colour

SIZE = 1000
MAX_DOTS = 3500
LARGE_TYPE = 33  # legible when the map is as narrow as a phone
SMALL_TYPE = 19
PIN_SIZE = 68
_LETTER_WIDTH = 0.56
_LINE_HEIGHT = 1.1
_MARGIN = 24
_COAST_POINTS = 14
_BEACH = 22
# A dot is a line of no length with round caps, written "m{x step} {y step}h0". These tables hold the text of
# its two halves for every step. Each is padded to 8 bytes and read as an integer, which NumPy copies fastest.
_ACROSS = np.array([f"m{step} " for step in range(-SIZE, SIZE + 1)], dtype="S8").view(np.uint64)
_DOWN = np.array([f"{step}h0" for step in range(-SIZE, SIZE + 1)], dtype="S8").view(np.uint64)


@dataclass(frozen=True)
class Island:
    """The movies whose nearest region this is."""

    region: Region
    x: int
    y: int
    south: int
    coast: str  # path data

    @cached_property
    def name_lines(self) -> list[str]:
        return textwrap.wrap(self.region.name, 14, max_lines=3, placeholder="…")


@dataclass(frozen=True)
class Chart:
    """The part of a catalogue's map that is the same on every page."""

    xy: NDArray[np.int16]  # (movies, 2), from 0 to SIZE
    dots: NDArray[np.intp]  # the movies that are always drawn, island by island from north to south
    islands: dict[int, Island]  # by region id; a region that is no movie's nearest has none
    colours: list[str]  # by region id

    def paths(self, movies: NDArray[np.intp], groups: NDArray[np.int16]) -> dict[int, str]:
        """The SVG path that draws the movies of each group.

        Each dot is given as a step from the one before. With the movies in the order of `dots` the steps are
        short, and the page compresses to half the size.
        """
        order = groups.argsort(kind="stable")
        sizes = np.bincount(groups)
        present = sizes.nonzero()[0]
        starts = (sizes.cumsum() - sizes).take(present)
        places = self.xy.take(movies.take(order), axis=0)
        steps = places + SIZE
        steps[1:] -= places[:-1]
        steps[starts] = places[starts] + SIZE
        text = np.empty(steps.shape, np.uint64)
        text[:, 0], text[:, 1] = _ACROSS.take(steps[:, 0]), _DOWN.take(steps[:, 1])
        return {
            group: text[start:end].tobytes().translate(None, b"\0").decode()
            for group, (start, end) in zip(
                present.tolist(), pairwise([*starts.tolist(), len(text)]), strict=True
            )
        }


@lru_cache(4)
def chart_of(catalogue: Catalogue) -> Chart:
    xy = (_MARGIN + catalogue.map_xy * (SIZE - 2 * _MARGIN)).round().astype(np.int16)
    dots = _sample(xy)
    dots = dots[np.lexsort((*xy[dots].T, catalogue.home_region[dots]))]
    islands = {
        region.id: _island(region, xy[at_home])
        for region in catalogue.regions
        if (at_home := catalogue.home_region == region.id).any()
    }
    return Chart(xy, dots, islands, _colours(catalogue, islands))


def _sample(xy: NDArray[np.int16]) -> NDArray[np.intp]:
    """All of a small catalogue. Of a large one, the middlemost movie of each cell in a fine enough grid."""
    dots, cell = np.arange(len(xy)), 9
    while len(dots) > MAX_DOTS:
        rows, down = np.divmod(xy[:, 1].astype(np.intp), cell)
        columns, across = np.divmod(xy[:, 0] + rows % 2 * (cell // 2), cell)  # staggered, like bricks
        inward = np.argsort(np.hypot(across - cell // 2, down - cell // 2), kind="stable")
        dots = np.sort(inward[np.unique((columns * SIZE + rows)[inward], return_index=True)[1]])
        cell += 1
    return dots


def _island(region: Region, xy: NDArray[np.int16]) -> Island:
    """The coast is a curve around the outermost movie in each direction."""
    angles = np.linspace(0, 2 * np.pi, _COAST_POINTS, endpoint=False)
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    corners = xy[(xy @ directions.T).argmax(axis=0)] + _BEACH * directions
    middles = (corners + np.roll(corners, -1, axis=0)) / 2
    curves = "".join("Q{:.0f} {:.0f} {:.0f} {:.0f}".format(*row) for row in np.hstack([corners, middles]))
    x, y = xy.mean(axis=0)
    return Island(
        region, round(x), round(y), int(xy[:, 1].max()), "M{:.0f} {:.0f}".format(*middles[-1]) + curves
    )


def _colours(catalogue: Catalogue, islands: dict[int, Island]) -> list[str]:
    """Hues go once around the map, so that alike regions get alike colours."""
    bearings = np.zeros(len(catalogue.regions))
    for region_id, island in islands.items():
        bearings[region_id] = np.arctan2(island.y - SIZE / 2, island.x - SIZE / 2)
    turns = bearings.argsort().argsort() / len(bearings)
    # The greens look alike and the warm hues do not, so fewer regions get a green.
    hues = np.interp(turns, [0, 0.3, 0.42, 0.62, 1], [0, 0.16, 0.42, 0.6, 1])
    return [hex_colour(hue, 0.76 if hue > 0.56 else 0.68, 0.62 if 0.18 < hue < 0.5 else 0.88) for hue in hues]


class Box(NamedTuple):
    """The room that a pin or a name takes, around its centre."""

    x: float
    y: float
    width: float = PIN_SIZE
    height: float = PIN_SIZE

    def overlaps(self, other: "Box") -> bool:
        return (
            2 * abs(self.x - other.x) < self.width + other.width
            and 2 * abs(self.y - other.y) < self.height + other.height
        )


class Label(NamedTuple):
    region_id: int
    x: int
    lines: list[tuple[int, str]]  # the middle of each line, and its text


def place_labels(islands: Iterable[Island], type_size: int, pins: Iterable[Box] = ()) -> list[Label]:
    """Names the islands in turn, so that no name covers another or a pin. One without room gets none."""
    taken, labels, leading = list(pins), [], _LINE_HEIGHT * type_size
    for island in islands:
        lines = island.name_lines
        width, height = _LETTER_WIDTH * type_size * max(map(len, lines)) + 12, leading * len(lines) + 8
        # At the southern shore a name hides the fewest dots.
        spots = (
            Box(_inside(island.x, width), _inside(y, height), width, height)
            for y in range(island.south + round(height / 5), 2 * island.y - island.south - 30, -10)
        )
        if box := next((spot for spot in spots if not any(map(spot.overlaps, taken))), None):
            taken.append(box)
            top = box.y - leading * (len(lines) - 1) / 2
            placed = [(round(top + row * leading), line) for row, line in enumerate(lines)]
            labels.append(Label(island.region.id, round(box.x), placed))
    return labels


def _inside(centre: float, extent: float) -> float:
    return min(max(centre, extent / 2), SIZE - extent / 2)
