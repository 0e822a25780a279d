"""Ratings in, a catalogue out: an embedding of the movies, named overlapping regions and a map."""

from reelpick.catalogue.blob import CatalogueFormatError
from reelpick.catalogue.build import build_catalogue
from reelpick.catalogue.catalogue import Catalogue, Region
from reelpick.catalogue.dataset import Dataset, Movie
from reelpick.catalogue.options import BuildError, BuildOptions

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
