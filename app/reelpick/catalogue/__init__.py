"""Ratings in, a catalogue out: an embedding of the movies, named overlapping regions and a map."""

from reelpick.catalogue.blob import CatalogueFormatError
from reelpick.catalogue.building.build import BuildOptions, build_catalogue
from reelpick.catalogue.building.regions import BuildError
from reelpick.catalogue.catalogue import Catalogue, Region
from reelpick.catalogue.movies import Dataset, Movie

__all__ = [
    "BuildError",
    "BuildOptions",
    "Catalogue",
    "CatalogueFormatError",
    "Dataset",
    "Movie",
    "Region",
    "build_catalogue",
]
