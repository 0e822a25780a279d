"""The engine's array types, and the checks that turn a caller's values into read-only copies of them."""

from collections.abc import Iterable
from itertools import pairwise
from numbers import Integral
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reelpick.engine.errors import MalformedProblemError

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Labels = NDArray[np.integer[Any]]

_EXACT_IN_FLOATS = 2**53
_Scalar = TypeVar("_Scalar", bound=np.generic)


def read_only(array: NDArray[_Scalar]) -> NDArray[_Scalar]:
    array.flags.writeable = False
    return array


def relative_weights(prior: Floats) -> Floats:
    """Scaled to a greatest weight of 1, so that powers do not underflow. All equal when all are zero."""
    return prior / prior.max() if prior.any() else np.ones(len(prior))


def checked_prior(prior: ArrayLike) -> Floats:
    weights = _numbers("prior", prior, ("hypotheses",)).astype(np.float64)
    _require("prior", weights, np.isfinite(weights) & (weights >= 0), "finite and not negative")
    if not weights.any():
        raise MalformedProblemError("prior must give some hypothesis a weight above zero")
    weights /= weights.max()  # so that the sum cannot overflow
    return read_only(weights / weights.sum())


def checked_regions(regions: ArrayLike) -> Mask:
    membership = _numbers("regions", regions, ("hypotheses", "regions"))
    if not membership.size:
        raise MalformedProblemError(
            f"regions needs a hypothesis and a region, but has shape {membership.shape}"
        )
    _require("regions", membership, (membership == 0) | (membership == 1), "true or false")
    return read_only(membership.astype(np.bool_, order="C"))


def checked_outcomes(outcomes: ArrayLike) -> Labels:
    """The same labels, in the narrowest type that holds them."""
    labels = _numbers("outcomes", outcomes, ("hypotheses", "tests"))
    if labels.dtype.kind == "f":
        _require("outcomes", labels, np.isfinite(labels) & (labels == np.floor(labels)), "whole numbers")
        if labels.size and float(np.abs(labels).max()) >= _EXACT_IN_FLOATS:
            labels = _unrounded(outcomes)
    low, high = (int(labels.min()), int(labels.max())) if labels.size else (0, 0)
    for width in (np.int8, np.int16, np.int32, np.int64, np.uint64):
        if np.iinfo(width).min <= low and high <= np.iinfo(width).max:
            return read_only(labels.astype(width, order="C"))
    raise MalformedProblemError(f"outcomes must fit 64 bits, but run from {low:.3g} to {high:.3g}")


def checked_likelihoods(likelihoods: ArrayLike) -> Floats:
    chances = _numbers("likelihoods", likelihoods, ("hypotheses", "tests", "outcomes")).astype(np.float64)
    _require("likelihoods", chances, (chances >= 0) & (chances <= 1), "from 0 to 1")
    totals = chances.sum(axis=2)
    _require("the sum of likelihoods", totals, np.abs(totals - 1) < 1e-6, "1")
    return read_only(chances)


def _unrounded(outcomes: Any) -> NDArray[Any]:
    """Python's integers. NumPy reads mixed types as floats, which would make neighbouring labels equal."""
    # A data frame has to convert each column itself, or it passes them through floats first.
    cells = np.array(outcomes.astype(object) if hasattr(outcomes, "astype") else outcomes, dtype=object)
    labels: NDArray[Any] = np.frompyfunc(int, 1, 1)(cells)
    _require("outcomes", cells, labels == cells, "whole numbers")
    return labels


def checked_costs(costs: ArrayLike | None, tests: int) -> Floats:
    if costs is None:
        return read_only(np.ones(tests))
    prices = _numbers("costs", costs, ("tests",)).astype(np.float64)
    if len(prices) != tests:
        raise MalformedProblemError(f"costs has {len(prices)} entries, but outcomes has {tests} tests")
    _require("costs", prices, np.isfinite(prices) & (prices > 0), "finite and above zero")
    return read_only(prices)


def checked_whole(name: str, value: int, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise MalformedProblemError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def require_rows(hypotheses: int, **tables: NDArray[Any]) -> None:
    for name, table in tables.items():
        if len(table) != hypotheses:
            raise MalformedProblemError(
                f"{name} has {len(table)} rows, but prior has {hypotheses} hypotheses"
            )


def require_same_labels(*axes: tuple[str, Any, str]) -> None:
    """Arrays are matched by position, so the labels of pandas inputs have to agree.

    Each axis is an argument's name, its value, and the attribute that may hold labels, such as "index".
    """
    found: dict[str, Any] = {
        f"{name}.{attribute}": getattr(value, attribute, None) for name, value, attribute in axes
    }
    labelled = [(name, list(axis)) for name, axis in found.items() if _has_labels(axis)]
    for (name, labels), (other_name, other_labels) in pairwise(labelled):
        for position, (label, other) in enumerate(zip(labels, other_labels, strict=True)):
            if (label == other) is not True and str(label) != str(other):  # NaN does not equal itself
                raise MalformedProblemError(
                    f"{name} and {other_name} differ: position {position} has {label!r} in one and {other!r} "
                    "in the other. Put them in one order with reindex, or pass plain arrays"
                )


def _has_labels(axis: object) -> bool:
    """A default index of 0, 1, 2 ... only gives positions, and a list's `index` is a method."""
    if not isinstance(axis, Iterable):
        return False
    return not all(isinstance(label, Integral) and label == position for position, label in enumerate(axis))


def _numbers(name: str, values: ArrayLike, axes: tuple[str, ...]) -> NDArray[Any]:
    wanted = f"{name} must be an array of real numbers with shape ({', '.join(axes)})"
    if np.ma.is_masked(values):
        raise MalformedProblemError(f"{wanted}, but some of its values are masked")
    try:
        array = np.asarray(values)
        if array.dtype.kind == "O":  # a data frame's mixed columns, fractions or very large integers
            array = np.array(array.tolist())
            array = array.astype(np.float64) if array.dtype.kind == "O" else array
    except (TypeError, ValueError, OverflowError) as error:
        raise MalformedProblemError(f"{wanted}: {error}") from None
    if array.dtype.kind not in "biuf":
        raise MalformedProblemError(f"{wanted}, but holds {array.dtype.name} values")
    if array.ndim != len(axes):
        raise MalformedProblemError(f"{wanted}, but has shape {array.shape}")
    return array


def _require(name: str, array: NDArray[Any], valid: Mask, rule: str) -> None:
    if not valid.all():
        where = np.unravel_index(valid.argmin(), valid.shape)
        position = ", ".join(map(str, where))
        raise MalformedProblemError(f"{name} must be {rule}, but {name}[{position}] is {array[where]}")
