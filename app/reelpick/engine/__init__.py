"""Decision region determination: arrays in, the next test out. See docs/engine.md.

Read `problem`, `policy` and `reference` first: together they are the paper's algorithm as it is printed.
`hec` makes the same choices fast, from the masses that `tally` adds up and the sum that `expansion` derives.
The site itself calls only `RegionGains`, in `noisy`. Without noise it gives the same gains as `HEC`.
"""

from reelpick.engine.baselines import EC2, EC2HEC, GBS, GBSHEC, Random, VoI
from reelpick.engine.direct import DiRECt
from reelpick.engine.errors import (
    ImpossibleEvidenceError,
    InvalidChoiceError,
    MalformedEvidenceError,
    MalformedProblemError,
    OverlapTooDeepError,
    ProblemTooLargeError,
)
from reelpick.engine.hec import HEC, LazyHEC
from reelpick.engine.lookahead import Lookahead
from reelpick.engine.noisy import NoisyHEC, NoisyProblem, RegionGains
from reelpick.engine.optimal import Optimal
from reelpick.engine.policy import Policy
from reelpick.engine.problem import Guess, Problem
from reelpick.engine.reference import ReferenceHEC
from reelpick.engine.tree import Ending, endings, expected_cost, run

__all__ = [
    "EC2",
    "EC2HEC",
    "GBS",
    "GBSHEC",
    "HEC",
    "DiRECt",
    "Ending",
    "Guess",
    "ImpossibleEvidenceError",
    "InvalidChoiceError",
    "LazyHEC",
    "Lookahead",
    "MalformedEvidenceError",
    "MalformedProblemError",
    "NoisyHEC",
    "NoisyProblem",
    "Optimal",
    "OverlapTooDeepError",
    "Policy",
    "Problem",
    "ProblemTooLargeError",
    "Random",
    "ReferenceHEC",
    "RegionGains",
    "VoI",
    "endings",
    "expected_cost",
    "run",
]
