"""Ratings on any scale to a matrix of MovieLens's stars."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from reelpick.catalogue.sources.ratings import fault_in_row
from reelpick.catalogue.sources.table import Table

_UNRATED = -1
_USUAL_TOPS = (1, 5, 10, 20, 100)
_RARE = 0.01
_ROUNDING = 0.03  # in stars: what two decimals on a scale of 0 to 1 can lose
# Stars are multiples of 1/1024, so that sums of them are exact in any order.
_GRAIN = 1024


def as_stars(
    table: Table, values: NDArray[np.float32], scale: tuple[float, float] | None
) -> tuple[NDArray[np.float32], tuple[float, float]]:
    """The stars of each rating, and the scale. In `values`, a code for "not rated" is replaced by NaN."""
    found, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    if len(found) and _is_unrated_code(found, scale):
        values[values == _UNRATED] = np.nan
        table.remarks.append(
            f"{counts[0]:,} rating(s) of {_UNRATED} count as empty; --scale can make it a rating"
        )
        found, counts = found[1:], counts[1:]
    if not len(found):
        raise fault_in_row(table, 0, "the rating column is empty")
    levels = found.astype(np.float64)
    stray = (found < scale[0]) | (found > scale[1]) if scale else stray_levels(levels, counts)
    low, high = scale or (float(f"{levels[~stray][0]:.7g}"), float(f"{levels[~stray][-1]:.7g}"))
    if stray.any():
        row = int(np.isin(values, found[stray]).argmax())
        whose = "the given scale" if scale else "the scale of the others"
        remedy = "" if scale else "; mend it, or state the scale with --scale LOW HIGH"
        raise fault_in_row(
            table, row, f"the rating {values[row]:g} is outside {whose}, {low:g} to {high:g}{remedy}"
        )
    # An empty rating sorts last, and its stars are never used.
    return stars_of(levels, low, high).take(np.searchsorted(found, values), mode="clip"), (low, high)


def _is_unrated_code(levels: NDArray[np.floating], scale: tuple[float, float] | None) -> bool:
    """Whether a -1 among the ascending values stands for "seen, but not rated"."""
    if levels[0] != _UNRATED:
        return False
    return scale[0] > _UNRATED if scale else bool((levels < 0).sum() == 1 and levels[-1] > 2)


def stray_levels(levels: NDArray[np.float64], counts: NDArray[np.intp]) -> NDArray[np.bool_]:
    """Which of the ascending values look like a typo or a code for "none", and would distort the scale."""
    rare = max(1, _RARE * counts.sum())
    for top in _USUAL_TOPS:
        above = levels > top
        if 0 < counts[above].sum() <= min(rare, counts[levels == top].sum() - 1):
            return above
    if len(levels) > 3:
        cut = int(np.diff(levels).argmax())
        gap, lower, upper = levels[cut + 1] - levels[cut], levels[: cut + 1], levels[cut + 1 :]
        if gap > 2 * np.ptp(lower if len(lower) >= len(upper) else upper):
            beyond: NDArray[np.bool_] = levels > levels[cut]
            return beyond if counts[beyond].sum() < counts[~beyond].sum() else ~beyond
    negative = levels < 0
    lone_code = negative.sum() == 1 and (levels > 0).sum() > 3
    return negative & bool(lone_code or counts[negative].sum() <= rare < counts.sum() / 10)


def stars_of(levels: NDArray[np.float64], low: float, high: float) -> NDArray[np.float32]:
    """Prefers a way to rescale that gives only half stars, since that undoes an earlier rescaling."""
    if low == high:
        return np.full(len(levels), 5, np.float32)
    position = (levels - low) / (high - low)
    ways = [1 + 4 * position, 0.5 + 4.5 * position]
    if low >= 0:
        ways.insert(0, 5 * levels / high)
    halves = (np.round(way * 2) / 2 for way in ways if np.abs(way - np.round(way * 2) / 2).max() < _ROUNDING)
    stars = next(halves, ways[0] if 0 <= low <= high / 5 else 1 + 4 * position)
    return (np.round(np.clip(stars, 0.5, 5) * _GRAIN) / _GRAIN).astype(np.float32)


def star_matrix(
    raters: NDArray[np.int32], columns: NDArray[np.int32], stars: NDArray[np.float32], movies: int
) -> "csr_array[np.float32]":
    """Has a row for each rater with a rating left. Repeated ratings become their mean."""
    active = np.zeros(raters.max() + 1, np.bool_)
    active[raters] = True
    if not active.all():
        raters = (np.cumsum(active, dtype=np.int32) - 1)[raters]
    shape = (int(active.sum()), movies)
    matrix = csr_array((stars, (raters, columns)), shape=shape)
    if matrix.nnz < len(stars):
        matrix.data /= csr_array((np.ones_like(stars), (raters, columns)), shape=shape).data
    return matrix
