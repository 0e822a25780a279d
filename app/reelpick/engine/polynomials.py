"""Complete homogeneous symmetric polynomials (CHP) from power sums (PS), by Newton-Girard."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from math import factorial, prod

import numpy as np

from reelpick.engine.arrays import Floats

_Partition = tuple[int, ...]


def complete_homogeneous(power_sums: Floats) -> Floats:
    """CHP_k from PS_1 .. PS_k along the last axis, by the recurrence n * CHP_n = sum of PS_j * CHP_(n-j)."""
    k = power_sums.shape[-1]
    descending = np.ones((*power_sums.shape[:-1], k + 1))  # CHP_k .. CHP_0
    for n in range(1, k + 1):
        descending[..., k - n] = np.vecdot(power_sums[..., :n], descending[..., k - n + 1 :]) / n
    return descending[..., 0]


def summed_mixed_products(factors: Floats, power_sums: list[Floats]) -> Floats:
    """`factors @ (CHP_k - PS_k / k)`, from PS_1 .. PS_(k-1) of shape (terms, columns) each.

    Unrolled, the recurrence is a sum over the partitions (j1, j2, ...) of k of PS_j1 * PS_j2 * ... / z,
    with z the product of the parts and of the factorials of how often each occurs. At k = 5 that makes 15
    passes over the arrays in place of 24.
    """
    products: dict[_Partition, Floats] = {(j,): power_sum for j, power_sum in enumerate(power_sums, 1)}
    steps, shares = _plan(len(power_sums) + 1)
    scratch = np.empty_like(power_sums[0])
    sums = []
    for left, right, complete in steps:
        if complete:
            sums.append(factors @ np.multiply(products[left], products[right], out=scratch))
        else:
            products[left + right] = products[left] * products[right]
    return shares @ np.array(sums)


@cache
def _plan(k: int) -> tuple[list[tuple[_Partition, _Partition, bool]], Floats]:
    """The multiplications in order, each half of a partition made once; and 1 / z for the complete ones."""
    steps: dict[_Partition, tuple[_Partition, _Partition, bool]] = {}

    def make(parts: _Partition) -> None:
        if len(parts) > 1 and parts not in steps:
            left, right = parts[: len(parts) // 2], parts[len(parts) // 2 :]
            make(left)
            make(right)
            steps[parts] = (left, right, sum(parts) == k)

    partitions = list(_partitions(k, k - 1))
    for parts in partitions:
        make(parts)
    return list(steps.values()), np.array([_share(parts) for parts in partitions])


def _share(parts: _Partition) -> float:
    return 1 / (prod(parts) * prod(map(factorial, Counter(parts).values())))


def _partitions(total: int, largest: int) -> Iterator[_Partition]:
    if not total:
        yield ()
    for first in range(1, min(total, largest) + 1):
        for rest in _partitions(total - first, first):
            yield (first, *rest)
