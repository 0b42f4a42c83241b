"""An estimating equation, "expression = 0": is it the score, times a factor that cannot vanish?

It is tried on samples that are moved until the score is zero. An author may have simplified one
equation by the others, so it is refuted only on samples at which all of them hold.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import numpy as np
from flint import acb
from scipy.special import expit, logit

from lifelib.claims.balls.code import Code
from lifelib.claims.balls.effort import Undecided
from lifelib.claims.formulas.judge import Outcome
from lifelib.claims.formulas.trials import as_float
from lifelib.claims.sentences import sentences
from lifelib.claims.truth.points import MEMBERS, Domain, Params, Point
from lifelib.claims.truth.theory import SAMPLE

# Each is a share of a value's size on ordinary samples.
SOLVED = 1e-10  # below this, a sample solves the true equations
ZERO, NOT_ZERO = 1e-7, 1e-4  # between these, what is left of the printed one decides nothing
LEAST_MEMBERS = 3  # at which a verdict must be borne out
# Ordinary samples: even probabilities, stretched and shifted on the logit scale
_DISTORTIONS = ((1.0, 0.8), (0.6, -0.7), (1.5, 0.1))


@dataclass
class _Member:
    """One member of the family. A sample is given by the logits of its probabilities."""

    domain: Domain
    params: Params
    point: Point

    def __post_init__(self) -> None:
        size = len(self.point.values[SAMPLE])
        self.even = logit((np.arange(size) + 0.5) / size)
        self.ordinary = [stretch * self.even + shift for stretch, shift in _DISTORTIONS]

    def value(self, code: Code, sample: np.ndarray) -> float:
        times = self.domain.language.theory.member(self.params).at_share(expit(np.sort(sample)))
        with suppress(Undecided):
            values = self.point.values | {SAMPLE: tuple(map(acb, times.tolist()))}
            return as_float(self.domain.value(code, values))
        return np.nan

    def size(self, code: Code) -> float:
        """Give the largest size of an expression on the ordinary samples."""
        return float(np.max([abs(self.value(code, sample)) for sample in self.ordinary]))

    def solved(self, codes: Sequence[Code], start: np.ndarray) -> np.ndarray | None:
        """Find a sample at which each of these is zero."""
        from scipy.optimize import least_squares

        sizes = np.array([self.size(code) for code in codes])

        def misses(sample: np.ndarray) -> np.ndarray:
            return np.array([self.value(code, sample) for code in codes]) / sizes

        with suppress(ValueError):  # a score has no value at the start
            tolerances = dict.fromkeys(("ftol", "xtol", "gtol"), 1e-15)
            found = least_squares(misses, start, method="dogbox", max_nfev=40, **tolerances)
            return found.x if np.max(abs(found.fun)) < SOLVED else None
        return None

    def share_left(self, printed: Code, codes: Sequence[Code], start: np.ndarray) -> float:
        """Say what share of the printed expression is left where these are zero."""
        sample = self.solved(codes, start)
        return np.nan if sample is None else abs(self.value(printed, sample)) / self.size(printed)

    def ratios(self, printed: Code, score: Code) -> np.ndarray:
        """Divide the printed expression by the score, on each ordinary sample."""
        return np.array(
            [np.divide(self.value(printed, s), self.value(score, s)) for s in self.ordinary]
        )


def _is_multiple(members: list[_Member], printed: Code, score: Code) -> bool:
    """Whether the printed expression is the score times a harmless factor.

    The factor must keep its sign, and either not depend on the data or leave the same roots.
    """
    ratios = np.array([member.ratios(printed, score) for member in members])
    if not np.isfinite(ratios).all() or not ((ratios > 0).all() or (ratios < 0).all()):
        return False
    if np.allclose(ratios, ratios[:, :1], rtol=ZERO, atol=0):
        return True
    starts = [(one, sample) for one in members for sample in one.ordinary[:2]]
    left = np.array([one.share_left(printed, [score], start) for one, start in starts])
    return bool(np.sum(left < ZERO) >= 2 * LEAST_MEMBERS and not np.any(left >= ZERO))


@np.errstate(all="ignore")
def as_equation(
    printed: Code, score: Code, scores: Sequence[Code], domain: Domain, direct: Outcome
) -> Outcome:
    """Judge an expression that is not the `score` itself, as its `direct` outcome says.

    `scores` has the derivative in every parameter. Without them, nothing is refuted.
    """
    points = ((params, domain.points(params)) for params in domain.members())
    usable = (_Member(domain, params, own[0]) for params, own in points if own)
    members = list(islice(usable, MEMBERS))
    if members and _is_multiple(members, printed, score):
        remark = "As an equation it holds: it is the score times a factor that keeps its sign"
        return Outcome("confirmed", None, remark, grounds="numerical")
    tried = members[:LEAST_MEMBERS] if scores else []
    left = np.array([one.share_left(printed, scores, one.even) for one in tried])
    if direct.verdict == "refuted" and np.any(left > NOT_ZERO):
        remark = "As an equation it fails too: it is not 0 on a sample at which the true ones hold"
    elif len(left) and np.all(left < ZERO):
        direct.verdict = "not_reproduced"
        remark = "It is no multiple of this score, but it is 0 where all the true equations hold"
    else:
        direct.verdict = "not_reproduced"
        remark = "It is not the score itself, and as an equation it could not be decided"
    direct.remark, direct.grounds = sentences(direct.remark, remark), "numerical"
    return direct
