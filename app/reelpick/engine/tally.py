"""The mass that each outcome of each test leaves in each group of hypotheses: the one pass over the table."""

from collections.abc import Iterator

import numpy as np

from reelpick.engine.arrays import Floats, Indices, Labels, Mask

_BLOCK_CELLS = 1 << 20  # bounds the working memory, however many tests there are
_PACKED_FROM_CELLS = 30_000  # below this, setting up the look-up tables costs more than it saves
_BITS = (np.arange(256) >> np.arange(8)[:, None]) & 1
_BIT_IS_OUTCOME = np.hstack([1 - _BITS, _BITS]).astype(np.float64)


class Tally:
    """Masses are only ever added, so each is precise, and zero exactly when no weight falls there."""

    def __init__(self, outcomes: Labels, group_of: Indices) -> None:
        self.codes = _dense_codes(outcomes)
        self._outcome_count = int(self.codes.max(initial=0)) + 1
        self._group_of = group_of
        self._packed = _PackedBits(self.codes, group_of) if self._outcome_count == 2 else None

    def groups(self, hypotheses: Indices) -> Indices:
        """The groups that these hypotheses occupy, in the order of the rows of `blocks`."""
        return np.flatnonzero(np.bincount(self._group_of[hypotheses]))

    def blocks(self, hypotheses: Indices, weights: Floats, tests: Indices) -> Iterator[tuple[slice, Floats]]:
        """Slices of `tests`, each with its masses of shape (occupied groups, outcomes, tests)."""
        groups = self.groups(hypotheses)
        if self._packed and len(hypotheses) * len(tests) >= _PACKED_FROM_CELLS:
            for block in _slices(len(tests), 2 * len(groups)):
                yield block, self._packed.masses(hypotheses, weights, groups, tests[block])
            return
        rows = groups.searchsorted(self._group_of[hypotheses]) * self._outcome_count
        codes = self.codes[hypotheses].take(tests, axis=1)
        cells = len(groups) * self._outcome_count
        for block in _slices(len(tests), max(cells, len(hypotheses))):
            bins = np.add(codes[:, block], rows[:, None], dtype=np.intp)
            width = bins.shape[1]
            bins *= width
            bins += np.arange(width)
            masses = np.bincount(bins.ravel(), weights.repeat(width), cells * width)
            yield block, masses.astype(np.float64, copy=False).reshape(len(groups), -1, width)


class _PackedBits:
    """Two-outcome tests, eight hypotheses of one group to a byte.

    The 256 subset sums of a byte's eight weights are tabled once per scan. One look-up per test then stands
    for eight multiplications and additions, and the table is read at a 64th of its size in float64.
    """

    def __init__(self, codes: Labels, group_of: Indices) -> None:
        sizes = np.bincount(group_of)
        lengths = -(-sizes // 8)
        order = np.argsort(group_of, kind="stable")
        padding_before = (8 * lengths - sizes).cumsum() - (8 * lengths - sizes)
        self._slot_of = np.empty_like(order)
        self._slot_of[order] = np.arange(len(order)) + padding_before[group_of[order]]
        self._group_of_row = np.arange(len(sizes)).repeat(lengths)
        self._rows = np.zeros((lengths.sum(), codes.shape[1]), dtype=np.uint8)
        for bit in range(8):
            hypotheses = np.flatnonzero(self._slot_of % 8 == bit)
            self._rows[self._slot_of[hypotheses] // 8] |= codes[hypotheses] * np.uint8(1 << bit)

    def masses(self, hypotheses: Indices, weights: Floats, groups: Indices, tests: Indices) -> Floats:
        slots = np.zeros((len(self._rows), 8))
        slots.ravel()[self._slot_of[hypotheses]] = weights
        live = np.flatnonzero(np.bincount(self._slot_of[hypotheses] // 8))
        tables = (slots[live] @ _BIT_IS_OUTCOME).reshape(-1, 2, 256)
        rows = self._rows if len(tests) == self._rows.shape[1] else self._rows.take(tests, axis=1)
        masses = np.empty((len(groups), 2, len(tests)))
        ends = self._group_of_row[live].searchsorted(groups, side="right").tolist()
        addend = np.empty(masses.shape[1:])
        live_rows = live.tolist()
        for mass, start, end in zip(masses, [0, *ends], ends, strict=False):
            tables[start].take(rows[live_rows[start]], 1, mass, "wrap")  # "wrap" writes without a buffer
            for row in range(start + 1, end):
                mass += tables[row].take(rows[live_rows[row]], 1, addend, "wrap")
        return masses


def _slices(tests: int, cells_per_test: int) -> Iterator[slice]:
    step = max(1, _BLOCK_CELLS // cells_per_test)
    return (slice(start, start + step) for start in range(0, tests, step))


def _dense_codes(outcomes: Labels) -> Labels:
    """Each test's labels renumbered 0, 1, 2 ..., so that sparse or negative labels cost nothing."""
    low = outcomes.min(axis=0)
    above: Mask = outcomes != low
    if (above == (outcomes == outcomes.max(axis=0)))[:, above.any(axis=0)].all():
        return above.view(np.uint8)
    codes = np.empty(outcomes.shape, dtype=np.min_scalar_type(len(outcomes) - 1))
    for test, labels in enumerate(outcomes.T):
        codes[:, test] = np.unique(labels, return_inverse=True)[1]
    return codes.astype(np.min_scalar_type(codes.max()), copy=False)
