"""Places the names of regions on the taste map so that none covers another."""

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass

from reelpick.web.pages.chart import SIZE, Island

LARGE_TYPE = 33  # legible when the map is as narrow as a phone
SMALL_TYPE = 19
PIN_SIZE = 68
_LETTER_WIDTH = 0.56
_LINE_HEIGHT = 1.1


@dataclass(frozen=True)
class Box:
    """Given by its centre."""

    x: float
    y: float
    width: float = PIN_SIZE
    height: float = PIN_SIZE

    def overlaps(self, other: "Box") -> bool:
        return (
            2 * abs(self.x - other.x) < self.width + other.width
            and 2 * abs(self.y - other.y) < self.height + other.height
        )


@dataclass(frozen=True)
class Label:
    region_id: int
    x: int
    lines: list[tuple[int, str]]  # the middle of each line, and its text


def place_labels(islands: Iterable[Island], type_size: int, pins: Iterable[Box] = ()) -> list[Label]:
    """Earlier islands choose first. One that finds no room on its own ground goes unnamed."""
    taken, labels, leading = list(pins), [], _LINE_HEIGHT * type_size
    for island in islands:
        lines = textwrap.wrap(island.region.name, 14, max_lines=3, placeholder="…")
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
