"""Decision region determination: arrays in, the next test out."""

from reelpick.engine.hec import HEC
from reelpick.engine.problem import Problem

__all__ = ["HEC", "Problem"]
