"""The one judge of shapes: how a hazard or a density rises and falls.

A shape is a string of turns, such as "-+" for a bathtub. It is sought in doubles, and then borne
out in ball arithmetic at the points where it turns.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lifelib.claims.balls.effort import TENFOLD, USUAL
from lifelib.claims.claim import Grounds
from lifelib.claims.file.keys import SHAPES
from lifelib.claims.truth.points import Params, described
from lifelib.claims.truth.theory import LETTERS, Theory

_NAMES = {turns: name for name, turns in SHAPES.items()}
POINTS = 400  # at which a course is followed, out to probabilities of 1e-107 in both tails
LEAST_TURN = 1e-7  # in the logarithm: a smaller one could be rounding
_BEYOND = (1, 3, 10, 30, 60, 120, 250)  # powers of ten, by which balls go past those probabilities


class Course(NamedTuple):
    """Where the function of one member starts, turns and ends, and which way it goes between."""

    params: Params
    turns: str
    times: list[float]


class Evidence(NamedTuple):
    """What a search of the members has `found`. A claim that fails may or may not be `refuted`."""

    holds: bool
    found: str
    refuted: bool = False
    grounds: Grounds = "numerical"


def shape_name(turns: str) -> str:
    return _NAMES.get(turns) or "-".join(_NAMES[sign] for sign in turns)


def _lack_of_a_turn(lacking: Sequence[str], tried: int) -> Evidence:
    """Judge a shape of which some members, each described in `lacking`, show only a part."""
    found = f"{lacking[0]} out to probabilities of 1e-100 in both tails"
    if tried > 1:
        found += f", and lacks a turn at {len(lacking)} of the {tried} points tried"
    # In a few members, a turn may lie beyond the reach of any computation.
    is_common = len(lacking) >= max(3, tried / 4) or len(lacking) == tried
    return Evidence(False, found, refuted=is_common)


class ShapeJudge(NamedTuple):
    """The judge of the claim that a model's `function`, "hazard" or "pdf", has `claimed` turns."""

    theory: Theory
    function: str
    claimed: str

    @np.errstate(all="ignore")
    def course(self, params: Params, work: int = USUAL) -> Course:
        """Follow the function in doubles. Nothing rests on it until `proved` has borne it out."""
        d = self.theory.member(params)
        times = np.unique(d.at_log_odds(np.sinh(np.linspace(-6.2, 6.2, POINTS * work + 1))))
        levels = d.log_hazard(times) if self.function == "hazard" else d.logpdf(times)
        usable = np.isfinite(levels) & (d.logcdf(times) > -np.inf) & (d.logsf(times) > -np.inf)
        points = list(zip(times[usable].tolist(), levels[usable].tolist(), strict=True))
        turns, marks = "", points[:1]  # the marks are the start, and the end of each rise or fall
        for time, level in points[1:]:
            sign = "+" if level > marks[-1][1] else "-"
            if turns.endswith(sign):
                marks[-1] = time, level
            elif abs(level - marks[-1][1]) > LEAST_TURN:
                turns += sign
                marks.append((time, level))
        return Course(params, turns, [time for time, _ in marks])

    def proved(self, course: Course) -> str:
        """Give those rises and falls of a course that ball arithmetic bears out."""
        values, signs = self.theory.values(course.params), ""
        letter = LETTERS[self.function]
        heights = [self.theory.at(letter, values, time).real for time in course.times]
        for a, b in pairwise(height for height in heights if height.is_finite()):
            if b > a and not signs.endswith("+"):
                signs += "+"
            elif b < a and not signs.endswith("-"):
                signs += "-"
        return signs

    def has_shape_with_more_work(self, params: Params) -> bool:
        """Whether it turns as claimed after all: between the points, or where no unit fails."""
        course = self.course(params, TENFOLD)
        if not course.times:
            return False
        earlier = [course.times[0] / 10.0**digits for digits in reversed(_BEYOND)]
        later = [course.times[-1] * 10.0**digits for digits in _BEYOND]
        low, high = self.theory.member(params).support()
        times = [time for time in (*earlier, *course.times, *later) if low < time < high]
        return self.proved(course._replace(times=times)) == self.claimed

    def always(self, members: Sequence[Params]) -> Evidence:
        """Judge the claim that every member has the shape. A turn too many refutes it at once."""
        lacking = []
        for params in members:
            if (course := self.course(params)).turns == self.claimed:
                continue
            turns = self.proved(course)
            said = f"at {described(params)} it is {shape_name(turns)}"
            if turns not in self.claimed:
                grounds = self.theory.grounds(LETTERS[self.function])
                return Evidence(False, said, refuted=True, grounds=grounds)
            lacks_a_turn = turns != self.claimed and not self._may_be_meant_weakly
            if lacks_a_turn and not self.has_shape_with_more_work(params):
                lacking.append(said)
        if lacking:
            return _lack_of_a_turn(lacking, len(members))
        tried = f" at all {len(members)} sets of parameters tried" if len(members) > 1 else ""
        return Evidence(True, f"it is so{tried}")

    @property
    def _may_be_meant_weakly(self) -> bool:
        """A monotone density has one mode too, and "increasing" often includes "constant"."""
        return len(self.claimed) == 1 or (self.function, self.claimed) == ("pdf", "+-")

    def somewhere(self, members: Sequence[Params]) -> Evidence:
        """Judge the claim that some member has the shape. No search can refute that."""
        seen = set()
        for params in members:
            course = self.course(params)
            if course.times and course.turns == self.claimed == self.proved(course):
                return Evidence(True, f"it is so at {described(params)}")
            seen.add(shape_name(course.turns))
        only = ", ".join(sorted(seen))
        return Evidence(False, f"at the {len(members)} sets of parameters tried it is only {only}")
