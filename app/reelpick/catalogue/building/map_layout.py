"""The taste map: one island per region, alike regions side by side, each movie leaning toward its kin."""

import numpy as np
from numpy.typing import NDArray

_LAND_SHARE = 0.42
_MARGIN = 0.025
_SETTLING_ROUNDS = 400
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def map_positions(points: NDArray[np.int16], home: NDArray[np.int16], regions: int) -> NDArray[np.float32]:
    """(movies, 2), from 0 to 1."""
    members = [np.flatnonzero(home == region) for region in range(regions)]
    members = [movies for movies in members if len(movies)]
    centroids = np.array([points[movies].mean(axis=0) for movies in members])
    radii = np.sqrt(_LAND_SHARE * np.array([len(movies) for movies in members]) / len(points) / np.pi)
    centres = _island_centres(centroids, radii)
    positions = np.empty((len(points), 2))
    for island, movies in enumerate(members):
        bearings = centres - centres[island]
        bearings /= 1e-9 + (bearings**2).sum(axis=1, keepdims=True)
        leanings = (points[movies] - centroids[island]) @ centroids.T @ bearings
        positions[movies] = centres[island] + radii[island] * _spread_evenly(leanings, island)
    low, high = positions.min(axis=0), positions.max(axis=0)
    positions = 0.5 + (positions - (low + high) / 2) * (1 - 2 * _MARGIN) / (high - low).max()
    return np.asarray(positions, dtype=np.float32)


def _island_centres(centroids: NDArray[np.float64], radii: NDArray[np.float64]) -> NDArray[np.float64]:
    """Starts from the two principal axes, then lets alike islands attract and close ones push apart."""
    left, _, _ = np.linalg.svd(centroids - centroids.mean(axis=0))
    # Ranks fill the square evenly, whatever the spread along each axis.
    centres = (left[:, :2].argsort(axis=0).argsort(axis=0) + 0.5) / len(radii)
    unlike = np.linalg.norm(centroids[:, None] - centroids, axis=2)
    kinship = np.exp(-4 * unlike / unlike.max())
    clearance = 1.42 * (radii[:, None] + radii)
    shore = np.minimum(radii, 0.3)[:, None]
    for cooling in np.linspace(1, 0, _SETTLING_ROUNDS) ** 2:
        offsets = centres[:, None] - centres
        gaps = np.linalg.norm(offsets, axis=2) + 1e-9
        forces = 0.3 * np.maximum(clearance - gaps, 0) / gaps - cooling * kinship / len(radii)
        centres = np.clip(centres + (forces[..., None] * offsets).sum(axis=1), shore, 1 - shore)
    return np.asarray(centres)


def _spread_evenly(leanings: NDArray[np.float64], island: int) -> NDArray[np.float64]:
    """Moves points to a sunflower lattice of radius about 1, keeping roughly their ring and their bearing."""
    count = len(leanings)
    leanings = leanings / (leanings.std(axis=0) + 1e-9)
    angles = (np.arange(count) * _GOLDEN_ANGLE + np.pi) % (2 * np.pi) - np.pi
    # A wavy coast, different for each island.
    coast = 1 + 0.09 * np.sin(2 * angles + 2.4 * island) + 0.06 * np.sin(3 * angles + 4.1 * island)
    reach = coast * np.sqrt((np.arange(count) + 0.5) / count)
    lattice = reach[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    outward = np.argsort((leanings**2).sum(axis=1), kind="stable")
    bearings = np.arctan2(leanings[:, 1], leanings[:, 0])
    placed = np.empty((count, 2))
    for ring in np.split(np.arange(count), 6 * np.arange(1, int(np.sqrt(count / 6)) + 1) ** 2):
        movies = outward[ring]
        placed[movies[np.argsort(bearings[movies], kind="stable")]] = lattice[ring[np.argsort(angles[ring])]]
    return placed
