"""What a build can be asked for, and the limits that keep a pick fast."""

from dataclasses import dataclass
from math import comb

from reelpick.errors import ReelpickError

USUAL_REGIONS, USUAL_OVERLAP = 16, 2
EVENINGS_OVERLAP = 3
MAX_REGIONS = 64
MAX_OVERLAP = 4
MAX_SUBREGIONS = 5000


class BuildError(ReelpickError):
    """The options or the ratings cannot make a catalogue."""


@dataclass(frozen=True)
class BuildOptions:
    regions: int | None = None  # None: the named evenings if the notes allow, else USUAL_REGIONS
    overlap: int | None = None  # each movie lies in this many regions, its nearest
    min_ratings: int = 10  # a movie with fewer is left out
    ratings_only: bool = False  # the paper's recipe: notes and genres have no say in where a movie lies

    def __post_init__(self) -> None:
        regions = USUAL_REGIONS if self.regions is None else self.regions
        overlap = USUAL_OVERLAP if self.overlap is None else self.overlap
        if not 2 <= regions <= MAX_REGIONS:
            raise BuildError(f"regions must be from 2 to {MAX_REGIONS}, not {regions}")
        if not 1 <= overlap <= MAX_OVERLAP:
            raise BuildError(f"overlap must be from 1 to {MAX_OVERLAP}, not {overlap}")
        if overlap >= regions:
            raise BuildError(
                f"overlap ({overlap}) must be less than regions ({regions}), "
                "or every region would hold every movie"
            )
        if (subregions := comb(regions, overlap)) > MAX_SUBREGIONS:
            raise BuildError(
                f"{regions} regions with overlap {overlap} can combine in {subregions:,} ways, "
                f"and the limit is {MAX_SUBREGIONS:,}: lower the regions or the overlap"
            )
        if self.min_ratings < 1:
            raise BuildError(f"min-ratings must be 1 or more, not {self.min_ratings}")
