"""How a visitor chooses. The cost of a pair, the shelves and the meaning of "neither" follow from this.

HEC's own belief takes a pick more simply, as the nearer movie: see `Inference` in beliefs.py.

A visitor is in the mood for some movie h, and a movie x appeals to them by mood_vectors[h] . traits[x]: how
much it has of the moods and genres that h has. In a catalogue without moods, that is the cosine of the two.
Shown two movies, they want the left, the right or neither with chances in proportion to

    exp(sharpness * appeal of the left), exp(sharpness * appeal of the right), exp(sharpness * bar)

which is Luce's choice rule with an outside option. Someone who wants neither says so with some chance,
their frankness, and otherwise tosses a coin. A few answers are slips, given at random. The bar and the
frankness are the visitor's temper, which is learned during the visit along with the mood.

A visitor may want a subject instead of a mood. The same rule then holds, with the appeals of `subjects.py`.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Floats32 = NDArray[np.float32]
PerTemper = float | Floats32  # one value, or a column with one for each temper


class Temper(NamedTuple):
    bar: float  # the appeal of wanting neither movie
    frankness: float


@dataclass(frozen=True)
class VisitorModel:
    """The values were tuned on the first half of the moods of `reelpick bench moods`."""

    sharpness: float = 5.0
    slips: float = 0.04
    torn: float = 0.3  # "neither" gains this much of the weaker movie's pull, since some say it when both do
    # Equally likely at first: one who always picks, one who says when neither appeals, and a choosy one.
    tempers: tuple[Temper, ...] = (Temper(0.1, 0.03), Temper(0.1, 0.9), Temper(0.6, 0.9))
    clarity_power: float = 1.5  # a pair costs 1 / (clarity ** this * doubt * the chance that both are known)
    foregone: float = 0.1  # the least doubt
    # Forgiving mode takes a pick to be of the nearer movie, but for close calls and slips.
    keenness: float = 40.0
    forgiven: float = 0.1
    confidence: float = 0.88  # forgiving mode stops when a region holds this much of the belief
    stray: float = 0.2  # exact mode checks an ending in a region that holds less of the belief than this
    declined: float = 0.1  # the share of the candidates that a "neither" rules out in exact mode
    # To someone who wants a subject: the appeal of lying among its movies, and of having it.
    near_subject: float = 1.3
    has_subject: float = 0.3
    subject_odds: float = 0.3  # of wanting a subject rather than a mood, before any answer
    subject_rarity: float = 0.8  # at 1 all subjects are equally likely at first; at 0, by their size
    per_subject: float = 5.0  # what a shelf adds for a subject that is certain
    # What a shelf adds to a movie's appeal: for each star of its mean rating, for being e times as well
    # known, for being a sequel, and at most by luck of the seed, so that two visits in one mood differ.
    per_star: float = 0.35
    per_fame: float = 0.17
    sequel: float = -0.06
    luck: float = 0.15
    # What it adds with a history: for each star by which the visitor likes such movies more than other
    # people do, and for being on their watchlist.
    per_own_star: float = 0.4
    watchlist: float = 0.3
    # What it adds with a wish: for lying in the region that was found, and for having been in a pair.
    in_region: float = 0.15
    shown: float = -0.5

    @cached_property
    def temper_columns(self) -> tuple[Floats32, Floats32]:
        """(tempers, 1) each: the pull of wanting neither, and the frankness."""
        bar, frankness = np.array(self.tempers, dtype=np.float32).T[:, :, None]
        return self.pulls(bar), frankness

    def pulls(self, appeals: Floats32) -> Floats32:
        """How much each movie is wanted. Wanting neither has the pull of the bar."""
        return np.asarray(np.exp(self.sharpness * appeals))

    def pick_chance(
        self, picked: Floats32, other: Floats32, neither: PerTemper, frankness: PerTemper
    ) -> Floats32:
        """From the three pulls."""
        neither = self._when_torn(neither, picked, other)
        return self._with_slips(picked + neither * ((1 - frankness) / 2), picked + other + neither)

    def neither_chance(
        self, first: Floats32, second: Floats32, neither: PerTemper, frankness: PerTemper
    ) -> Floats32:
        neither = self._when_torn(neither, first, second)
        return self._with_slips(neither * frankness, first + second + neither)

    def frank_neither_chance(self, first: Floats32, second: Floats32) -> Floats32:
        """From someone who says "neither" when they mean it, and is not choosy."""
        neither, frankness = (column[1] for column in self.temper_columns)
        return self.neither_chance(first, second, neither, frankness)

    def nearer_chance(self, lead: Floats32) -> Floats32:
        """In forgiving mode, of picking a movie whose cosine with the wished-for one is greater by `lead`."""
        return np.asarray(0.5 + (0.5 - self.forgiven) * np.tanh(self.keenness / 2 * lead))

    def ease(self, left: Floats32, right: Floats32, neither: float) -> Floats32:
        """(pairs,), how worthwhile each is to answer, from (pairs, moods) pulls in equally likely moods.

        Clarity is the mean of |P(left) - P(right)|: high if one movie appeals and the other does not.
        Doubt is highest if as many moods lean each way, and lowest if the answer is a foregone conclusion.
        """
        leanings = left - right
        leanings /= left + right + neither
        mean = np.full(left.shape[1], 1 / left.shape[1], dtype=np.float32)
        clarity = np.abs(leanings) @ mean + 1e-6
        doubt = 1 + self.foregone - (leanings @ mean / clarity) ** 2
        return np.asarray(clarity**self.clarity_power * doubt)

    def _when_torn(self, neither: PerTemper, first: Floats32, second: Floats32) -> Floats32:
        return np.asarray(neither + self.torn * np.minimum(first, second))

    def _with_slips(self, pull: PerTemper, all_pulls: Floats32) -> Floats32:
        chances: Floats32 = pull / all_pulls
        chances *= 1 - self.slips
        chances += self.slips / 3
        return chances


@dataclass(frozen=True)
class MoodPosterior:
    """What pair costs and shelves go by. It is shared between threads, so an answer makes a new one."""

    # (tempers, movies + subjects), in proportion to the chance of having that temper and wanting that.
    # The movies' columns sum to 1.
    joint: Floats32
    movies: int

    @classmethod
    def before_any_answer(cls, model: VisitorModel, prior: Floats, subject_odds: Floats) -> Self:
        chances = np.concatenate([prior / prior.sum(), subject_odds])
        joint = np.tile(chances / len(model.tempers), (len(model.tempers), 1))
        return cls(joint.astype(np.float32), len(prior))

    def after(self, model: VisitorModel, first: Floats32, second: Floats32, picked: bool) -> "MoodPosterior":
        """From the two movies' pulls in each mood. The first was picked, or else neither."""
        chance = model.pick_chance if picked else model.neither_chance
        joint = chance(first, second, *model.temper_columns)
        joint *= self.joint
        joint /= joint[:, : self.movies].sum()
        return MoodPosterior(joint, self.movies)

    @cached_property
    def weights(self) -> Floats:
        """(movies,), the chance that the visitor's mood is that of each, if they want a mood."""
        weights: Floats = self.joint[:, : self.movies].sum(axis=0, dtype=np.float64)
        weights /= weights.sum()
        weights.setflags(write=False)
        return weights

    @property
    def subjects(self) -> Floats:
        """(subjects,), the chance that the visitor wants each. The rest is the chance of wanting a mood."""
        odds = self.joint[:, self.movies :].sum(axis=0, dtype=np.float64)
        return np.asarray(odds / (1 + odds.sum()))

    def bar(self, model: VisitorModel) -> float:
        """The mean over the tempers."""
        return float(self.joint[:, : self.movies].sum(axis=1) @ [temper.bar for temper in model.tempers])
