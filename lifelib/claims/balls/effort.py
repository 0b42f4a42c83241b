"""How hard to work on an estimate, and the three ways in which an estimate can end without a value.

An estimate is a value that no ball encloses: of an infinite series, an integral, a limit, a
derivative or a maximum. Its radius is its estimated error.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from flint import ctx

from lifelib.limits import MAX_VALUE_STEPS

GOAL = 36  # bits: eleven digits
GUARD_BITS = 12  # beyond the goal, for a value that enters another estimate
# Multiples of the usual work: for a first value, to test a confirmation, and to test a refutation.
USUAL, DOUBLE, TENFOLD = 1, 2, 10


class Undecided(Exception):
    """The formula may be right, but its value is beyond us."""


class Diverges(Undecided):
    """A series, an integral or a limit has no finite value, or seems to have none.

    `sign` is that of its infinity, or 0 if it has none or that is not known. It is `shown` if ball
    arithmetic has followed the terms or the integrand far out.
    """

    def __init__(self, what: str, sign: int = 0, shown: bool = False) -> None:
        super().__init__(f"its {what} {'diverges' if shown else 'seems to diverge'}")
        self.what, self.sign, self.shown = what, sign, shown


class TooLong(Exception):
    """The steps that one value may take are used up."""


@dataclass
class Effort:
    """How hard to work on one value, and how much of that has been done.

    `work` multiplies the terms, range and nodes. `goal` is the number of bits to aim for. A step
    is one term of a sum or one node of an integral. `nested` is true inside a sum or an integral.
    """

    work: int = USUAL
    goal: int = GOAL
    most_steps: int = MAX_VALUE_STEPS
    steps: int = 0
    nested: bool = False

    def cache_key(self, approximate: bool) -> object:
        """Give the settings that a value may depend on. Even an enclosed root needs the goal."""
        return (self.goal, self.work, self.nested) if approximate else self.goal

    def spend(self, steps: int = 1) -> None:
        if self.steps + steps > self.most_steps:
            raise TooLong(f"it needs more than {self.most_steps:,} terms or nodes")
        self.steps += steps

    @contextmanager
    def raised(self, bits: int) -> Iterator[None]:
        """Aim for more bits, and compute with as many more."""
        self.goal += bits
        try:
            with ctx.workprec(ctx.prec + bits):
                yield
        finally:
            self.goal -= bits

    @contextmanager
    def inside(self, work: int) -> Iterator[None]:
        """Evaluate the terms of a sum or the nodes of an integral, each with this much work."""
        outside = self.work, self.nested
        self.work, self.nested = work, True
        try:
            yield
        finally:
            self.work, self.nested = outside

    @contextmanager
    def allowing(self, steps: int) -> Iterator[None]:
        """Leave the block, without an error, once it needs more than so many steps."""
        most = self.most_steps
        self.most_steps = min(most, self.steps + steps)
        try:
            yield
        except TooLong:
            pass
        finally:
            self.most_steps = most
