"""The part of the taste map that never changes: a catalogue's dots and islands, and their colours."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from reelpick.catalogue import Catalogue, Region
from reelpick.web.pages.palettes import hex_colour

SIZE = 1000
MAX_DOTS = 3500
_MARGIN = 24
_COAST_POINTS = 14
_BEACH = 22
# The halves of a dot's path data, padded with zero bytes. A dot is a line of no length with round caps.
_ACROSS = np.array([f"m{step} " for step in range(-SIZE, SIZE + 1)], dtype=np.bytes_)
_DOWN = np.array([f"{step}h0" for step in range(-SIZE, SIZE + 1)], dtype=np.bytes_)


@dataclass(frozen=True)
class Island:
    """The movies whose nearest region this is."""

    region: Region
    x: int
    y: int
    south: int
    coast: str  # path data


@dataclass(frozen=True)
class Chart:
    xy: NDArray[np.int16]  # (movies, 2), from 0 to SIZE
    dots: NDArray[np.intp]  # the movies that are always drawn, island by island from north to south
    islands: dict[int, Island]  # by region id; a region that is no movie's nearest has none
    colours: list[str]  # by region id

    def paths(self, movies: NDArray[np.intp], groups: NDArray[np.intp]) -> dict[int, str]:
        """A path for each group.

        Each dot is a step from the last. In the order of `dots`, short steps compress to half the size.
        """
        order = groups.argsort(kind="stable")
        sizes = np.bincount(groups)
        present = sizes.nonzero()[0]
        starts = (sizes.cumsum() - sizes).take(present)
        places = self.xy.take(movies.take(order), axis=0)
        steps = places + SIZE
        steps[1:] -= places[:-1]
        steps[starts] = places[starts] + SIZE
        text = np.empty(steps.shape, _DOWN.dtype)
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
    # The greens look alike and the warm hues do not, so the wheel hurries through the first.
    hues = np.interp(turns, [0, 0.3, 0.42, 0.62, 1], [0, 0.16, 0.42, 0.6, 1])
    return [hex_colour(hue, 0.76 if hue > 0.56 else 0.68, 0.62 if 0.18 < hue < 0.5 else 0.88) for hue in hues]
