"""Hypotheses grouped by the regions they lie in."""

import numpy as np

from reelpick.engine.arrays import Indices, Mask, read_only


def group_into_subregions(regions: Mask) -> tuple[Indices, Mask]:
    """Each hypothesis's subregion (hypotheses,) and each subregion's regions (subregions, regions)."""
    packed = np.ascontiguousarray(np.packbits(regions, axis=1))
    rows = packed.view(f"V{packed.shape[1]}").ravel()
    _, first, subregion_of = np.unique(rows, return_index=True, return_inverse=True)
    return read_only(subregion_of), read_only(regions[first])


def cardinality(subregion_regions: Mask) -> int:
    """The paper's k: one more than the lesser of regions per hypothesis and subregions per region."""
    return int(min(subregion_regions.sum(axis=1).max(), subregion_regions.sum(axis=0).max())) + 1
